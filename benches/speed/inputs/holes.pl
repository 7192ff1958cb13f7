% Nine pigeons do not fit into eight holes.
pigeon(P) :- between(1, 9, P).
hole(H) :- between(1, 8, H).
#abducible in(P, H).
housed(P) :- hole(H), in(P, H).
:- pigeon(P), not housed(P).
:- pigeon(P), pigeon(Q), hole(H), P < Q, in(P, H), in(Q, H).
?- true.
