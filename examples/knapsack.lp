% Pack the most useful things for a hike, and of equally useful packs the lightest.
%   cplus2asp knapsack.lp                    ends with OPTIMUM FOUND
%   cplus2asp knapsack.lp -c capacity=6

#const capacity = 10.

% thing(Name, Weight, Use)
thing(tent, 6, 9).
thing(stove, 3, 5).
thing(rope, 4, 5).
thing(water, 2, 4).
thing(lamp, 1, 2).

#sum { Weight, T : pack(T) : thing(T, Weight, _) } <= capacity.

% A stove is no use without water.
:- pack(stove), not pack(water).

% The higher priority decides first.
#maximize { Use@2, T : pack(T), thing(T, _, Use) }.
:~ pack(T), thing(T, Weight, _). [Weight@1, T]

#show pack/1.
