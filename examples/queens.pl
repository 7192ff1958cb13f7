% N queens, of which none attacks another. Columns lists the queens from row N down to row 1.
%
%     cplus2asp queens.pl all
%     cplus2asp queens.pl "--query=queens(8, Columns)"

queens(N, Columns) :- rows(N, N, Columns).

rows(0, _, []).
rows(Row, N, [Column | Placed]) :-
    Row > 0,
    Previous is Row - 1,
    rows(Previous, N, Placed),
    upto(N, Column),
    not attacked(Column, 1, Placed).

% attacked(Column, Distance, Placed): by one of the queens that start Distance rows away.
attacked(Column, _, [Column | _]).
attacked(Column, Distance, [Other | _]) :- Other =:= Column + Distance.
attacked(Column, Distance, [Other | _]) :- Other =:= Column - Distance.
attacked(Column, Distance, [_ | Placed]) :-
    Further is Distance + 1,
    attacked(Column, Further, Placed).

upto(N, N) :- N > 0.
upto(N, Number) :- N > 1, Less is N - 1, upto(Less, Number).

#show queens/2.

?- queens(6, Columns).
