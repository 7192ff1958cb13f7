% The towers of Hanoi, with a state that says what each disk lies on. The three pegs are the
% largest supports. Macro: disks.

:- sorts
  support >> disk.

:- objects
  1..disks         :: disk;
  disks+1..disks+3 :: support.

:- constants
  on(disk)            :: inertialFluent(support);
  move(disk, support) :: exogenousAction.

:- variables
  D, E :: disk;
  S    :: support.

move(D, S) causes on(D)=S.
nonexecutable move(D, S) if on(E)=D.
nonexecutable move(D, S) if on(E)=S.
never on(D)=S where S =< D.
noconcurrency.

:- query
  label :: main;
  0: on(D)=D+1;
  maxstep: on(disks)=disks+3 & (D < disks ->> on(D)=D+1).
