% The recursive plan of the example hanoi.pl, for n disks.
tower(n,left,right,middle,0).
move(T+2**(N-1),A,B) :- tower(N,A,B,_,T), N > 0.
tower(N-1,A,C,B,T) :- tower(N,A,B,C,T), N > 0.
tower(N-1,C,B,A,T+2**(N-1)) :- tower(N,A,B,C,T), N > 0.
steps(N) :- N = #max { T : move(T,_,_) }.
#show steps/1.
