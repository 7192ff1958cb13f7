% A proof by induction that in a game of taking sticks exactly one player is to move, and that the
% players alternate. Each run looks for a counterexample, so UNSATISFIABLE is the proof.
%   cplus2asp turns.lp -c case=base      the claim holds at the start
%   cplus2asp turns.lp -c case=step      every move from a state where it holds preserves it
%   cplus2asp turns.lp -c bonus=1        with a second turn for taking three, the step fails

#const case = step.
#const bonus = 0.
#const sticks = 12.

player(north; south).

% The base case starts in the initial state, and the step in any state at all.
control(north, 0) :- case = base.
heap(sticks, 0) :- case = base.
{ control(P, 0) : player(P) } :- case = step.
{ heap(1..sticks, 0) } = 1 :- case = step.

% The rules of the game, for one move.
{ take(P, 1..3) } = 1 :- control(P, 0).
:- take(_, N), heap(H, 0), N > H.
heap(H-N, 1) :- take(_, N), heap(H, 0).
again(P) :- take(P, 3), bonus = 1.
control(P, 1) :- again(P).
control(Q, 1) :- take(P, _), not again(P), player(Q), Q != P.

one_to_move(T) :- T = 0..1, { control(P, T) : player(P) } = 1.
alternates :- one_to_move(1), not control(P, 1) : control(P, 0).

% A counterexample violates the claim; in the step it also satisfies the hypothesis.
:- case = base, one_to_move(0).
:- case = step, not one_to_move(0).
:- case = step, alternates.

#show control/2.
#show take/2.
