% The towers of Hanoi. The model is the plan: move(Step, From, To).
%
%     cplus2asp hanoi.pl
%     cplus2asp hanoi.pl "--query=hanoi(10, Steps)"

hanoi(Disks, Steps) :- tower(Disks, left, right, middle, 0, Steps).

% tower(Disks, From, To, Spare, Before, After): the steps after Before, up to After, move a tower.
tower(0, _, _, _, Step, Step).
tower(Disks, From, To, Spare, Before, After) :-
    Disks > 0,
    Smaller is Disks - 1,
    tower(Smaller, From, Spare, To, Before, Cleared),
    Step is Cleared + 1,
    move(Step, From, To),
    tower(Smaller, Spare, To, From, Step, After).

% Any move may be assumed, and the model holds those that the proof needs.
#abducible move(Step, From, To).
#show move/3.
#pred move(Step, From, To) :: 'step @(Step) moves a disk from @(From:peg) to @(To:peg)'.

?- hanoi(3, Steps).
