% Unsatisfiable: n+1 pigeons in n holes.
1 { in(P, 1..n) } 1 :- P = 0..n.
:- in(P, H), in(Q, H), P < Q.
