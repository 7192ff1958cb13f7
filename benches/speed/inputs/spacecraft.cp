% A craft flies from rest to rest in three dimensions. The pushes of its two jets add up, and a
% jet pushes along one axis at a time. Macros: span, fastest.

:- maxAdditive :: fastest.

:- sorts
  axis; jet; coordinate; rate; force.

:- objects
  x, y, z           :: axis;
  port, starboard   :: jet;
  -span..span       :: coordinate;
  -fastest..fastest :: rate;
  -1..1             :: force.

:- constants
  position(axis)  :: simpleFluent(coordinate);
  velocity(axis)  :: additiveFluent(rate);
  burn(jet)       :: exogenousAction;
  push(jet, axis) :: attribute(force) of burn(jet).

:- variables
  A, B :: axis;
  J    :: jet;
  P    :: coordinate;
  V, W :: rate;
  F    :: force.

burn(J) increments velocity(A) by F if push(J, A)=F.
nonexecutable burn(J) if push(J, A)\=0 & push(J, B)\=0 where A @< B.
caused position(A)=P+(V+W)//2 if velocity(A)=W after position(A)=P & velocity(A)=V.

:- query
  label :: main;
  0: position(A)=0 & velocity(A)=0;
  maxstep: position(x)=span & position(y)=1-span & position(z)=span//2 & velocity(A)=0.
