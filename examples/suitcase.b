% Lin's suitcase, in B. It shows an indirect effect: a spring opens the lid once both latches are
% up. In B every fluent is inertial, and exactly one action occurs in each step.

:- sorts
  latch.

:- objects
  left, right :: latch.

:- constants
  up(latch), open :: inertialFluent;
  flip(latch)     :: action.

:- variables
  L :: latch.

flip(L) causes up(L) if -up(L).
flip(L) causes -up(L) if up(L).

open if up(left) & up(right).
