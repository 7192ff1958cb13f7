% Measure four litres with jugs of three and five, in as few steps as possible.
%   cplus2asp jugs.lp      tries the lengths 0, 1, 2, ... and finds a plan of six steps

#include <incmode>.
#const wanted = 4.

#program base.
jug(3; 5).
holds(J, 0, 0) :- jug(J).

#program step(t).
{ do(fill(J), t) : jug(J); do(empty(J), t) : jug(J); do(pour(J, K), t) : jug(J), jug(K), J != K } = 1.

% Pouring ends when one jug is empty or the other is full.
poured(J, K, N, t) :- do(pour(J, K), t), holds(J, A, t-1), holds(K, B, t-1), N = #min { M : M = (A; K-B) }.

becomes(J, J, t) :- do(fill(J), t).
becomes(J, 0, t) :- do(empty(J), t).
becomes(J, A-N, t) :- poured(J, _, N, t), holds(J, A, t-1), N <= A.
becomes(K, B+N, t) :- poured(_, K, N, t), holds(K, B, t-1), B+N <= K.

holds(J, A, t) :- becomes(J, A, t).
holds(J, A, t) :- holds(J, A, t-1), not becomes(J, _, t).

% query(t) is true only while plans of length t are sought.
#program check(t).
:- query(t), not holds(_, wanted, t).

#show do/2.
