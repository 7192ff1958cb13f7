% The Yale shooting problem, with real-valued time.
%
% Loading takes 25 minutes, shooting 5 and waiting 36. Powder that has sat in the gun for more
% than 35 minutes is spoilt, and no shot may be fired before minute 35. Six plans kill the turkey
% in under 100 minutes; they end at 55, 66, 80, 91, 91 and 96.
%
%     cplus2asp yale.pl all

takes(load, 25).
takes(shoot, 5).
takes(wait, 36).

% kills(Plan, End): the last action of Plan is the fatal shot, and it is over at End.
kills(Plan, End) :- continues(0, empty, Plan, End).

% continues(Now, Gun, Plan, End). The gun is `empty`, or `loaded(T)` if loading was over at T.
continues(Now, loaded(Since), [shoot], End) :-
    done(shoot, Now, End),
    not spoilt(Since, Now).
continues(Now, Gun, [Action | Rest], End) :-
    done(Action, Now, Next),
    Next #< End,
    leaves(Action, Now, Next, Gun, After),
    continues(Next, After, Rest, End).

done(Action, Start, End) :-
    takes(Action, Minutes),
    not forbidden(Action, Start),
    End #= Start + Minutes.

% What an action that the turkey survives does to the gun.
leaves(load, _, End, _, loaded(End)).
leaves(wait, _, _, Gun, Gun).
leaves(shoot, Start, _, loaded(Since), empty) :- spoilt(Since, Start).

spoilt(Since, Now) :- Now - Since #> 35.
forbidden(shoot, Start) :- Start #< 35.

#show kills/2.
#pred kills(Plan, End) :: 'the plan @(Plan) kills the turkey at minute @(End)'.
#pred takes(Action, Minutes) :: '@(Action:action) takes @(Minutes) minutes'.
#pred spoilt(Since, Now) :: 'powder from minute @(Since) is spoilt at minute @(Now)'.

?- End #< 100, kills(Plan, End).
