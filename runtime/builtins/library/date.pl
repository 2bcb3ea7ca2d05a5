% Dates and times

%! stamp_date_time(+Stamp, -Date, ?Zone)
%  Date is `date(Year, Month, Day, Hour, Minute, Seconds, Offset, ZoneName, IsSummerTime)` at Stamp, in
%  seconds since 1970. Zone is `local`, `'UTC'` or an Offset in seconds west of Greenwich.
stamp_date_time(Stamp, Date, Zone) :-
    (   Zone = local
    ->  '$calendar_time'(Stamp, local, Date)
    ;   ( Zone == 'UTC' -> Offset = 0, Name = Zone ; Offset = Zone, Name = (-) ),
        '$calendar_time'(Stamp, Offset, date(Y, M, D, H, Mn, S, _, _, _)),
        Date = date(Y, M, D, H, Mn, S, Offset, Name, -)
    ).

%! date_time_stamp(+Date, -Stamp)
%  The reverse, also for `date(Year, Month, Day)`. A field may be out of its range, as in day 35.
%  Unbound fields after the year are the least, and an unbound offset is the local one.
date_time_stamp(Date, Stamp) :- stamp_and_zone(Date, Stamp, _).

stamp_and_zone(Date, Stamp, Zone) :-
    (   nonvar(Date), Date = date(Y, M, D)
    ->  stamp_and_zone(date(Y, M, D, 0, 0, 0, _, _, _), Stamp, Zone)
    ;   nonvar(Date), Date = date(Y, M0, D0, H0, Mn0, S0, Offset, Name, _)
    ->  maplist(or_else, [M0, D0, H0, Mn0, S0], [1, 1, 0, 0, 0], [M, D, H, Mn, S]),
        must_be(list(integer), [Y, M, D, H, Mn]),
        ( nonvar(Offset) -> Zone = Offset ; Name == 'UTC' -> Zone = 0 ; Zone = local ),
        Year is Y + (M - 1) div 12,
        Month is (M - 1) mod 12 + 1,
        Seconds is (((D - 1) * 24 + H) * 60 + Mn) * 60 + S,
        '$time_stamp'(Year, Month, Seconds, Zone, Stamp)
    ;   '$expected'(date, Date, date_time_stamp/2)
    ).

or_else(Given, Default, Value) :- ( var(Given) -> Value = Default ; Value = Given ).

%! format_time(+Sink, +Format, +Time)
%! format_time(+Sink, +Format, +Time, +Locale)
%  Writes a stamp or a date to a stream or a sink, with the `%` directives of C's `strftime` and
%  English names. `%f` is microseconds, `%3f` milliseconds and `%:z` the offset with a colon.
format_time(Sink, Format, Time) :-
    ( number(Time) -> Stamp = Time, Zone = local ; stamp_and_zone(Time, Stamp, Zone) ),
    '$format_time'(Format, Stamp, Zone, Text),
    format(Sink, '~a', [Text]).

format_time(Sink, Format, Time, _) :- format_time(Sink, Format, Time).

%! parse_time(+Text, -Stamp)
%! parse_time(+Text, ?Format, -Stamp)
%  Text is the time Stamp in the Format `iso_8601` or `rfc_1123`. With no offset, it is local time.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    member(Format, [iso_8601, rfc_1123]),
    '$parse_time'(Text, Format, Parsed),
    !,
    Stamp = Parsed.

%! date_time_value(?Key, +Date, ?Value)
%  Value is the `year`, `month`, `day`, `hour`, `minute`, `second`, `utc_offset`, `time_zone`,
%  `daylight_saving`, `date` or `time` of Date.
date_time_value(Key, Date, Value) :-
    Date =.. [date, Y, M, D|Clock],
    (   Clock = [H, Mn, S, Offset, Zone, Summer]
    ->  exclude(is_unknown, [time_zone-Zone, daylight_saving-Summer], Known),
        More = [hour-H, minute-Mn, second-S, utc_offset-Offset, time-time(H, Mn, S)|Known]
    ;   More = []
    ),
    Fields = [year-Y, month-M, day-D, date-date(Y, M, D)|More],
    ( nonvar(Key) -> memberchk(Key-Value, Fields) ; member(Key-Value, Fields) ).

is_unknown(_-Value) :- Value == (-).

%! day_of_the_week(+Date, -Day)
%! day_of_the_year(+Date, -Day)
%  `date(Year, Month, Day)` is this day of its week, from 1 for Monday, or of its year.
day_of_the_week(Date, Day) :- day_number('%u', Date, Day).
day_of_the_year(Date, Day) :- day_number('%-j', Date, Day).

day_number(Format, date(Y, M, D), Number) :-
    format_time(atom(Text), Format, date(Y, M, D, 0, 0, 0, 0, -, -)),
    atom_number(Text, Number).

%! date(-Today)
%  Today is `date(Year, Month, Day)`.
date(Today) :-
    get_time(Now),
    stamp_date_time(Now, Date, local),
    date_time_value(date, Date, Today).
