% Grounding: a Latin square of order n, with a constraint for each pair of cells in a line.
1 { cell(R, C, 1..n) } 1 :- R = 1..n, C = 1..n.
:- cell(R, C, V), cell(R, D, V), C < D.
:- cell(R, C, V), cell(S, C, V), R < S.
