% Not tight: a closed knight's tour of a board with n rows and columns.
square((1..n, 1..n)).
leap((-1;1), (-2;2)).
leap((-2;2), (-1;1)).
jump((X, Y), (X+A, Y+B)) :- square((X, Y)), leap(A, B), 0 < X+A, X+A <= n, 0 < Y+B, Y+B <= n.
1 { next(S, T) : jump(S, T) } 1 :- square(S).
1 { next(S, T) : jump(S, T) } 1 :- square(T).
visited(T) :- next((1, 1), T).
visited(T) :- next(S, T), visited(S).
:- square(S), not visited(S).
#show next/2.
