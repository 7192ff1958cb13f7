% Place n queens on an n by n board so that none attacks another.
%   cplus2asp queens.lp -c n=8 0      prints all 92 placements

#const n = 8.

% Each row has one queen, and so has each column.
{ queen(Row, 1..n) } = 1 :- Row = 1..n.
:- Column = 1..n, not { queen(1..n, Column) } = 1.

% Along a diagonal, the sum or the difference of row and column stays the same.
:- Sum = 2..2*n, #count { Row : queen(Row, Sum - Row) } > 1.
:- Shift = 1-n..n-1, #count { Row : queen(Row, Row + Shift) } > 1.
