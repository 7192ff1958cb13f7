% Reports from streams of different priority. A report stands unless a stream of higher priority
% contradicts it. Reports have variables, and the doors are never listed, so no grounder could
% run this.
%
% The schedule says that every door is shut. That stands for all doors but the gate, which a sensor
% sees open. The sensor is wrong about the hatch, since a guard has seen that shut.
%
%     cplus2asp streams.pl all --tree --human

% report(Priority, Claim)
report(1, shut(_)).
report(2, open(gate)).
report(2, open(hatch)).
report(3, shut(hatch)).

contradicts(open(Door), shut(Door)).
contradicts(shut(Door), open(Door)).

stands(Priority, Claim) :-
    report(Priority, Claim),
    not overruled(Priority, Claim).

overruled(Priority, Claim) :-
    Higher #> Priority,
    report(Higher, Other),
    contradicts(Claim, Other).

#show stands/2.
#pred report(P, C) :: '@(P:stream) reports @(C)'.
#pred stands(P, C) :: 'the report @(C) of @(P:stream) stands'.
#pred overruled(P, C) :: 'a stream above @(P) contradicts @(C)'.

?- stands(Priority, Claim).
