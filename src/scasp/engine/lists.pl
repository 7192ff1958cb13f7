% The list predicates that a program gets unless it has its own. Each calls only hidden helpers, so a
% program's own `append/3`, say, changes no other. An answer shows no hidden literal.

member(X, L) :- '$member'(X, L).
memberchk(X, L) :- '$memberchk'(X, L).
append(A, B, L) :- '$append'(A, B, L).
length(L, N) :- '$length'(L, 0, N).
is_list(L) :- '$length'(L, 0, _).
reverse(L, R) :- '$reverse'(L, [], R, R).
last(L, X) :- '$append'(_, [X], L).
nth0(N, L, X) :- '$nth'(L, 0, N, X).
nth1(N, L, X) :- '$nth'(L, 1, N, X).
nth(N, L, X) :- '$nth'(L, 1, N, X).
nextto(X, Y, L) :- '$append'(_, [X,Y|_], L).
same_length(A, B) :- '$same_length'(A, B).
flatten(L, F) :- '$flatten'(L, [], F).
select(X, L, R) :- '$select'(X, L, R).
permutation(L, P) :- '$same_length'(L, P), '$permutation'(L, P).
delete(L, X, R) :- '$subtract'(L, [X], R).
subtract(L, M, R) :- '$subtract'(L, M, R).
intersection(L, M, R) :- '$subtract'(L, M, D), '$subtract'(L, D, R).
union(L, M, R) :- '$subtract'(L, M, D), '$append'(D, M, R).
subset(L, M) :- '$subtract'(L, M, []).
list_to_set(L, S) :- '$distinct'(L, [], S).
sum_list(L, S) :- '$sum'(L, 0, S).
sumlist(L, S) :- '$sum'(L, 0, S).
max_list([X|L], M) :- '$max'(L, X, M).
min_list([X|L], M) :- '$min'(L, X, M).
max_member(M, L) :- '$sort'(L, S), '$append'(_, [M], S).
min_member(M, L) :- '$sort'(L, [M|_]).
msort(L, S) :- '$sort'(L, S).
sort(L, S) :- '$sort'(L, M), '$squeeze'(M, S).
between(Low, High, X) :- '$between'(Low, High, X).
numlist(Low, High, L) :- Low =< High, '$numlist'(Low, High, L).

'$member'(X, [X|_]).
'$member'(X, [_|L]) :- '$member'(X, L).

'$memberchk'(X, [X|_]).
'$memberchk'(X, [Y|L]) :- X \= Y, '$memberchk'(X, L).

'$append'([], L, L).
'$append'([X|A], B, [X|L]) :- '$append'(A, B, L).

% The disequality ends the search for a list of a given length.
'$length'([], N, N).
'$length'([_|L], K, N) :- K \= N, J is K + 1, '$length'(L, J, N).

% The last argument gets shorter, so that the search ends if only the result is given.
'$reverse'([], R, R, []).
'$reverse'([X|L], A, R, [_|B]) :- '$reverse'(L, [X|A], R, B).

'$nth'([X|_], N, N, X).
'$nth'([_|L], K, N, X) :- K \= N, J is K + 1, '$nth'(L, J, N, X).

'$flatten'([], R, R).
'$flatten'([X|L], R, F) :- '$flatten'(L, R, M), '$flatten'(X, M, F).
'$flatten'(X, R, [X|R]) :- not '$is_nested'(X).

'$is_nested'([]).
'$is_nested'([_|_]).

'$select'(X, [X|L], L).
'$select'(X, [Y|L], [Y|R]) :- '$select'(X, L, R).

'$same_length'([], []).
'$same_length'([_|A], [_|B]) :- '$same_length'(A, B).

'$permutation'([], []).
'$permutation'([Y|L], [X|P]) :- '$select'(X, [Y|L], R), '$permutation'(R, P).

'$subtract'([], _, []).
'$subtract'([X|L], M, R) :- '$memberchk'(X, M), '$subtract'(L, M, R).
'$subtract'([X|L], M, [X|R]) :- not '$member'(X, M), '$subtract'(L, M, R).

'$distinct'([], _, []).
'$distinct'([X|L], Seen, S) :- '$memberchk'(X, Seen), '$distinct'(L, Seen, S).
'$distinct'([X|L], Seen, [X|S]) :- not '$member'(X, Seen), '$distinct'(L, [X|Seen], S).

'$sum'([], S, S).
'$sum'([X|L], A, S) :- B is A + X, '$sum'(L, B, S).

'$max'([], M, M).
'$max'([X|L], A, M) :- B is max(A, X), '$max'(L, B, M).

'$min'([], M, M).
'$min'([X|L], A, M) :- B is min(A, X), '$min'(L, B, M).

'$sort'([], []).
'$sort'([X], [X]).
'$sort'([X,Y|L], S) :- '$deal'(L, A, B), '$sort'([X|A], C), '$sort'([Y|B], D), '$merge'(C, D, S).

'$deal'([], [], []).
'$deal'([X|L], [X|A], B) :- '$deal'(L, B, A).

'$merge'([], L, L).
'$merge'([X|A], [], [X|A]).
'$merge'([X|A], [Y|B], [X|S]) :- X @=< Y, '$merge'(A, [Y|B], S).
'$merge'([X|A], [Y|B], [Y|S]) :- X @> Y, '$merge'([X|A], B, S).

'$squeeze'([], []).
'$squeeze'([X], [X]).
'$squeeze'([X,X|L], S) :- '$squeeze'([X|L], S).
'$squeeze'([X,Y|L], [X|S]) :- X \= Y, '$squeeze'([Y|L], S).

'$between'(Low, High, Low) :- '$up_to'(Low, High).
'$between'(Low, High, X) :- Next is Low + 1, '$up_to'(Next, High), Low \= X, '$between'(Next, High, X).

'$up_to'(_, inf).
'$up_to'(_, infinite).
'$up_to'(N, High) :- N =< High.

'$numlist'(N, N, [N]).
'$numlist'(Low, High, [Low|L]) :- Low < High, Next is Low + 1, '$numlist'(Next, High, L).
