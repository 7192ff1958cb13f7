% Cars follow each other along one lane, and all must leave it. A car changes its speed by at most
% one in a step, is slow at the road works, and keeps a gap. Macros: cars, road.

:- sorts
  car; metre; pace.

:- objects
  1..cars :: car;
  0..road :: metre;
  0..4    :: pace.

:- constants
  position(car) :: simpleFluent(metre);
  speed(car)    :: simpleFluent(pace);
  drive(car)    :: exogenousAction(pace).

:- variables
  C, Ahead :: car;
  X, Y     :: metre;
  V, W     :: pace.

caused speed(C)=V after drive(C)=V.
caused position(C)=Y after position(C)=X & drive(C)=V where Y = min(X+V, road).
nonexecutable drive(C)=V if speed(C)=W where abs(V-W) > 1.
nonexecutable drive(C)=V if position(C)=X where V > 1 & abs(X - road//2) < 3.
never position(C)=X & position(Ahead)=Y where Ahead = C+1 & Y < road & Y < X+2.

:- query
  label :: main;
  0: speed(C)=0 & position(C)=2*(C-1);
  maxstep: position(C)=road.
