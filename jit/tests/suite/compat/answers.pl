% Reads goals until `stop`, and prints a line for each: what it writes, and its X and Y or how it ends.
main :-
    repeat,
    catch(read_term(Goal, [variable_names(Names)]), error(syntax_error(_), _), Goal = write(unreadable)),
    (   ( Goal == stop ; Goal == end_of_file )
    ->  halt
    ;   write('>>> '),
        nl,
        (   catch(Goal, error(_, _), (write(' error'), Failed = true))
        ->  ( Failed == true -> true ; show('X', Names), show('Y', Names) )
        ;   write(' no')
        ),
        nl,
        fail
    ).

show(Name, Names) :-
    (   nonvar(Names), member(Name = Value, Names), nonvar(Value)
    ->  write(' '), writeq(Value)
    ;   true
    ).
