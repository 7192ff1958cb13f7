% Tight search: 1..n in k parts, none of which has two numbers and their sum.
1 { part(X, 1..k) } 1 :- X = 1..n.
:- part(X, P), part(Y, P), part(X+Y, P), X <= Y.
