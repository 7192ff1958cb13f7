% Optimisation: the shortest ruler with n marks whose distances all differ.
mark(0).
n-1 { mark(1..n*n-n) } n-1.
:- D = 1..n*n-n, 2 { mark(X) : mark(X), mark(X+D) }.
covers(X) :- mark(X), X > 0.
covers(X-1) :- covers(X), X > 1.
#minimize { 1, X : covers(X) }.
#show mark/1.
