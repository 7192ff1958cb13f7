% A travelling salesman, on a map where one distance is only known to lie in an interval.
%
% Two round trips visit each town once. One is 35/2 long. The other takes the ferry, so its length
% is an interval too: above 13 and at most 31/2.
%
%     cplus2asp salesman.pl all
%     cplus2asp salesman.pl "--query=Length #< 14, tour(Towns, Length)"

road(home, mill, 2).
road(home, port, 7/2).
road(mill, port, 3).
road(mill, home, 2).
road(port, isle, Ferry) :- Ferry #> 4, Ferry #=< 13/2.
road(port, mill, 3).
road(mill, isle, 7).
road(isle, home, 4).

tour([home | Towns], Length) :- route(home, [mill, port, isle], Towns, Length).

% route(Here, Unvisited, Towns, Length): the way home through all the unvisited towns.
route(Here, [], [home], Length) :- road(Here, home, Length).
route(Here, Unvisited, [Next | Towns], Length) :-
    pick(Next, Unvisited, Others),
    road(Here, Next, Leg),
    Length #= Leg + Remainder,
    route(Next, Others, Towns, Remainder).

pick(Item, [Item | Rest], Rest).
pick(Item, [Other | Rest], [Other | Others]) :- pick(Item, Rest, Others).

#show tour/2.

?- tour(Towns, Length).
