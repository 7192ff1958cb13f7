% Lin's suitcase. It shows that a static law works in one direction only.

:- include '../examples/suitcase.b'.

% Both latches must go up, in either order.
:- query
  label :: open;
  maxstep :: 0..4;
  0: -up(L) & -open;
  maxstep: open.

% There is no solution: putting a latch down does not shut the lid.
:- query
  label :: shut;
  maxstep :: 0..4;
  0: open;
  maxstep: -open.
