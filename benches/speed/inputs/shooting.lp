% The example yale.pl on a grid of whole minutes: one answer set for each plan that ends before `end`.
takes(load,25; shoot,5; wait,36).
at(0,empty).
{ do(A,T) : takes(A,D), T+D < end } = 1 :- at(T,_).
at(T+25,loaded(T+25)) :- do(load,T).
at(T+36,G) :- do(wait,T), at(T,G).
at(T+5,empty) :- do(shoot,T), at(T,loaded(S)), T-S > 35.
:- do(shoot,T), at(T,empty).
:- do(shoot,T), T < 35.
#show do/2.
