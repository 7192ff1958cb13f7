% Two arms turn two towers, of the odd and of the even blocks, into one. A move to the table costs
% 1 and any other 2, and the total is bounded. Macro: blocks.

:- maxAdditive :: 3*blocks.

:- sorts
  place >> block.

:- objects
  1..blocks :: block;
  table     :: place.

:- constants
  on(block)     :: inertialFluent(place);
  lift(block)   :: exogenousAction;
  target(block) :: attribute(place) of lift(block);
  spent         :: additiveFluent(0..3*blocks).

:- variables
  A, B, C :: block;
  P       :: place.

lift(B) causes on(B)=P if target(B)=P.
nonexecutable lift(B) if on(A)=B.
nonexecutable lift(B) if target(B)=C & lift(C).
nonexecutable lift(A) & lift(B) & lift(C) where A < B & B < C.
never on(A)=C & on(B)=C where A < B.

lift(B) increments spent by 1 if target(B)=table.
lift(B) increments spent by 2 if target(B)\=table.

:- query
  label :: main;
  0: spent=0 & on(1)=table & on(2)=table & (B > 2 ->> on(B)=B-2);
  maxstep: on(blocks)=table & (B < blocks ->> on(B)=B+1).
