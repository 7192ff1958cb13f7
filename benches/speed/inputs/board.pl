% Sixteen queens, as a finite program with denials.
n(X) :- between(1, 16, X).
queen(R, C) :- n(R), n(C), not empty(R, C).
empty(R, C) :- n(R), n(C), not queen(R, C).
taken(R) :- queen(R, _).
:- n(R), not taken(R).
:- queen(R, C), queen(R, D), C \= D.
:- queen(R, C), queen(S, C), R \= S.
:- queen(R, C), queen(S, D), R < S, S - R =:= abs(C - D).
#show queen/2.
?- true.
