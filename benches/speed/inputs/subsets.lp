% Enumeration: over a million answer sets.
{ in(1..20) }.
