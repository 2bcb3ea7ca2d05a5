% A time limit ends a load, and the file then does not count as loaded.
% stress: no

:- dynamic(slow/0).
slow.

main :-
    source_file(main, Own),
    file_directory_name(Own, Folder),
    directory_file_path(Folder, slow_module, File),
    catch(call_with_time_limit(0.05, use_module(File)), Ball, true),
    writeln(Ball),
    retract(slow),
    use_module(File),
    call(slow_module:last_clause, Word),
    writeln(Word).
