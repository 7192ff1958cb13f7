% As many wolves as sheep cross a river in a boat that is never empty. Nowhere may sheep be
% outnumbered. The fluents count the animals on the near bank. Macros: pairs, seats.

:- sorts
  count.

:- objects
  0..pairs :: count.

:- constants
  wolves, sheep       :: inertialFluent(count);
  near                :: inertialFluent;
  ferry(count, count) :: exogenousAction.

:- variables
  W, S, N :: count.

nonexecutable ferry(W, S) where W+S = 0 ++ W+S > seats ++ (S > 0 & W > S).
noconcurrency.

ferry(W, S) causes -near if near.
ferry(W, S) causes near if -near.
ferry(W, S) causes wolves=N-W if near & wolves=N.
ferry(W, S) causes wolves=N+W if -near & wolves=N.
ferry(W, S) causes sheep=N-S if near & sheep=N.
ferry(W, S) causes sheep=N+S if -near & sheep=N.

never wolves=W & sheep=S where S > 0 & S < pairs & W \= S.

:- query
  label :: main;
  0: near & wolves=pairs & sheep=pairs;
  maxstep: -near & wolves=0 & sheep=0.
