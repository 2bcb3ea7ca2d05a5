% A stream may change its type or encoding at any time, and an encoding keeps its state and its limits.

file(Bytes) :- open('data.tmp', write, Out, [type(binary)]), maplist(put_byte(Out), Bytes), close(Out).
read_all(Get, In, Items) :- call(Get, In, Item), ( Item == -1 -> Items = [] ; Items = [Item|More], read_all(Get, In, More) ).
bytes(Bytes) :- open('data.tmp', read, In, [type(binary)]), read_all(get_byte, In, Bytes), close(In).

written(Encoding, Texts) :-
    open('data.tmp', write, Out, [encoding(Encoding)]),
    catch(maplist(write(Out), Texts), error(Error, _), writeln(Error)),
    close(Out), bytes(Bytes), writeln(Bytes).

main :-
    file([195, 169, 255, 254, 233, 195, 169, 0]),
    open('data.tmp', read, In), get_code(In, First),
    set_stream(In, type(binary)), get_byte(In, B1), get_byte(In, B2),
    set_stream(In, type(text)), set_stream(In, encoding(iso_latin_1)), get_code(In, Latin),
    set_stream(In, encoding(utf8)), read_all(get_code, In, Rest), close(In),
    writeln([First, B1, B2, Latin|Rest]),
    findall(Byte, ( between(1, 40000, N), Low is N mod 256, member(Byte, [226, 130, 172, Low]) ), Records),
    file(Records), open('data.tmp', read, Mixed),
    forall(between(1, 40000, N),
           ( get_code(Mixed, 8364), set_stream(Mixed, type(binary)), get_byte(Mixed, Low),
             Low =:= N mod 256, set_stream(Mixed, type(text)) )),
    get_code(Mixed, -1), close(Mixed),
    written('ISO-2022-JP', ['日', '本']),
    written(ascii, [a, 'é']),
    written('iso-8859-1', ['é', '€']),
    written('iso-8859-9', ['ğ', '€']),
    written('windows-1252', ['€']),
    file([128]), open('data.tmp', read, Control, [encoding('ISO-8859-1')]), get_code(Control, Code), writeln(Code).
