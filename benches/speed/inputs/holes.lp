% The same rules as holes.pl.
{ in(1..9, 1..8) }.
housed(P) :- in(P, _).
:- P = 1..9, not housed(P).
:- in(P, H), in(Q, H), P < Q.
