% Grounding: the transitive closure of a sparse graph on n nodes.
edge(X, (X*7+3) \ n) :- X = 0..n-1.
edge(X, (X*X+1) \ n) :- X = 0..n-1.
edge(X, X+1) :- X = 0..n-2.
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
cyclic(X) :- path(X, X).
#show cyclic/1.
