% Find a cycle that visits each corner of a cube once.
%   cplus2asp hamilton.lp 0      six cycles, each in both directions

#const dimensions = 3.

% The bits of a corner are its coordinates, so an edge changes one bit.
corner(0..2**dimensions - 1).
edge(C, C ^ 2**Bit) :- corner(C), Bit = 0..dimensions - 1.

% Leave and enter each corner once.
{ next(C, D) : edge(C, D) } = 1 :- corner(C).
:- corner(D), not { next(C, D) } = 1.

% A second cycle cannot count as reached: no atom of a stable model supports itself.
reached(D) :- next(0, D).
reached(D) :- next(C, D), reached(C).
:- corner(C), not reached(C).

#show next/2.
