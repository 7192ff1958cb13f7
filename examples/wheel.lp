% Colour a wheel, which is a ring of nodes around a hub, so that neighbours differ.
%   cplus2asp wheel.lp 0                  six colourings with three colours
%   cplus2asp wheel.lp -c spokes=5        an odd ring needs a fourth

#const spokes = 6.
#const colours = 3.

node(hub; 1..spokes).
edge(hub, 1..spokes).
edge(N, N \ spokes + 1) :- N = 1..spokes.

{ colour(N, 1..colours) } = 1 :- node(N).
:- edge(N, M), colour(N, C), colour(M, C).

#show colour/2.
