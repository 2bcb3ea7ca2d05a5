% Translating the rules of nets

% A rule becomes a part of its net, as `nets.pl` describes, and a clause if it has variables or goals:
%
%   serve :: job(J, M), machine(M), clerk ~> { time(J, D) }, @(D, (machine(M), clerk)).
%
%   '$net_rule'(3) :-
%       '$net_select'(1, 0, 1, job(J, M)), '$net_open'(2, 0, 1, machine(M), _),
%       findall([D], time(J, D), Answers), '$net_answer'([D], Answers),
%       '$net_fire'(3, [], [D, machine(M)]), !, fail.
%
% The run itself takes and gives `clerk`, so the first pattern is at depth 1.

:- op(1190, xfx, ::).
:- op(1180, xfx, ~>).

%! $net_clauses(+Term, +Module, -Clauses)
%  Clauses stand for a rule, or for a clause of initially/1, in Module.
'$net_clauses'(Term, Module, Clauses) :-
    translated(Term, Part, Own),
    Clauses = [(:- dynamic(user:'$net_part'/2), Declarations), user:'$net_part'(Module, Part)|Own],
    Shared = [user:'$net_part'/2, user:'$net_rule'/1|Initially],
    ( Part = start(_) -> Initially = [initially/1] ; Initially = [] ),
    Declarations = (multifile(Shared), discontiguous(Shared)).

translated(Left ~> Right, Part, Clauses) :-
    translated('$unnamed' :: Left ~> Right, Part, Clauses).
translated(Name :: Left ~> Right, rule(Name, Needs, Action), Clauses) :-
    items(Left, take, 1, Matched, []),
    right(Right, Tokens, Computed, []),
    append(Matched, Computed, Items),
    compiled(Items, Needs, Depth, Goals, [Fire]),
    (   Goals = [_], ground(Name), is_literal(Tokens)
    ->  Action = gives(Tokens),
        Clauses = []
    ;   ( ground(Name) -> Shown = [] ; Shown = Name ),
        Fire = '$net_fire'(Depth, Shown, Values),
        template([0-Tokens], 1, Template, Values),
        code(Items, Goals, Template, Action, Clause),
        Clauses = [Clause]
    ).
translated(initially(Tokens), Part, [initially(Tokens)|Clauses]) :-
    initial(Tokens, true, Part, Clauses).
translated(Head :- Body, Part, [(Head :- Body)|Clauses]) :-
    (   Head = initially(Tokens)
    ->  initial(Tokens, Body, Part, Clauses)
    ;   refuse(rule, (Head :- Body), 'a rule of a net has its goals in braces, and no `:-`')
    ).

initial(Written, Body, start(Action), Clauses) :-
    right(Written, Tokens, Items, []),
    (   Body == true, Items == [], is_literal(Tokens)
    ->  Action = gives(Tokens),
        Clauses = []
    ;   maplist(called, [goal(Body)|Items], Calls),
        append(Calls, ['$net_put'(Tokens), fail], Goals),
        code([], Goals, [], Action, Clause),
        Clauses = [Clause]
    ).

called(goal(Goal), call(Goal)).

code(Items, Goals, Template, code(Number, Purity, Template), Clause) :-
    Clause = (user:'$net_rule'(Number) :- Body, !, fail),
    '$net_clause_number'(Number),
    conjunction(Goals, Own),
    (   member(goal(Goal), Items), \+ has_class(Goal, [pure, many, random])
    ->  Purity = opaque, Body = ('$net_tick'(Tick), @(Tick, Own))
    ;   member(goal(Goal), Items), ( \+ has_class(Goal, [pure, many]) ; mentions_random(Goal) )
    ->  Purity = opaque, Body = Own
    ;   Purity = pure, Body = Own
    ).

%! $net_left_side(+Left, -Needs, -Goal)
%  Goal matches Left in a state that meets Needs.
'$net_left_side'(Left, Needs, Goal) :-
    must_be(acyclic, Left),
    items(Left, take, 1, Items, []),
    compiled(Items, Needs, _, Goals, [true]),
    conjunction(Goals, Goal).

conjunction([Goal|Goals], Body) :-
    ( Goals == [] -> Body = Goal ; Body = (Goal, Rest), conjunction(Goals, Rest) ).

refuse(Expected, Culprit, Reason) :-
    throw(error(domain_error(Expected, Culprit), context(_, Reason))).

% The items of a left side are `goal(Goal)` and `tokens(Use, Count, Pattern)`.
items(Side, Use, Count, Items, Rest) :-
    (   var(Side)
    ->  Items = [tokens(Use, Count, Side)|Rest]
    ;   Side = '$token'(Token)
    ->  Items = [tokens(Use, Count, Token)|Rest]
    ;   Side = Factor * Part
    ->  check_amount(Factor),
        product(Count, Factor, Product),
        items(Part, Use, Product, Items, Rest)
    ;   \+ is_connective(Side)
    ->  Items = [tokens(Use, Count, Side)|Rest]
    ;   Use \== no, compound_items(Side, Use, Count, Items, Rest)
    ->  true
    ;   Use == no
    ->  refuse(token, Side, '`no` takes one token, or `N * Token`')
    ;   refuse(token, Side, 'a left side has tokens, `N * Token`, `has`, `no` and `{Goal}`')
    ).

compound_items(true, _, _, Items, Items).
compound_items({Goal}, _, _, [goal(Goal)|Rest], Rest).
compound_items((First, Second), Use, Count, Items, Rest) :-
    items(First, Use, Count, Items, Middle),
    items(Second, Use, Count, Middle, Rest).
compound_items(has(Part), _, Count, Items, Rest) :- items(Part, has, Count, Items, Rest).
compound_items(no(Part), take, Count, Items, Rest) :- Count == 1, items(Part, no, 1, Items, Rest).

product(A, B, Product) :- ( A == 1 -> Product = B ; Product = A * B ).

% The goals of a right side as items, and its Tokens without them.
right(Side, Tokens, Items, Rest) :-
    (   nonvar(Side), compound_right(Side, Tokens, Items, Rest)
    ->  true
    ;   nonvar(Side), is_connective(Side)
    ->  refuse(token, Side, 'a right side has tokens, `N * Token`, `@(Delay, Tokens)` and `{Goal}`')
    ;   Tokens = Side,
        Items = Rest
    ).

compound_right(true, true, Items, Items).
compound_right({Goal}, true, [goal(Goal)|Rest], Rest).
compound_right((First, Second), Tokens, Items, Rest) :-
    right(First, Tokens1, Items, Middle),
    right(Second, Tokens2, Middle, Rest),
    ( Tokens1 == true -> Tokens = Tokens2 ; Tokens = (Tokens1, Tokens2) ).
compound_right(Count * Side, Count * Tokens, Items, Rest) :-
    check_amount(Count),
    right(Side, Tokens, Items, Rest).
compound_right(@(Delay, Side), @(Delay, Tokens), Items, Rest) :-
    check_amount(Delay),
    right(Side, Tokens, Items, Rest).
compound_right(@(Side), @(1, Tokens), Items, Rest) :- right(Side, Tokens, Items, Rest).

% What is no token, since it means something else in a rule or would be taken to.
is_connective(Term) :-
    functor(Term, Name, Arity),
    memberchk(Name/Arity, [ true/0, (',')/2, {}/1, has/1, no/1, (@)/1, (@)/2, (;)/2, ('|')/2,
                            (->)/2, (\+)/1, (~>)/2, (::)/2 ]).

check_amount(Amount) :- ( number(Amount) -> must_be(nonneg, Amount) ; true ).

% Whether an amount is a number that a run can take as it is.
is_amount(Amount) :- integer(Amount), Amount =< 1_000_000_000_000.

% Whether a right side always gives the same tokens.
is_literal(Tokens) :-
    (   var(Tokens)
    ->  fail
    ;   Tokens = (First, Second)
    ->  is_literal(First), is_literal(Second)
    ;   ( Tokens = Amount * Part ; Tokens = @(Amount, Part) )
    ->  is_amount(Amount), is_literal(Part)
    ;   ground(Tokens)
    ).

% The Template of some right sides, each after the number of what is around it, and the Values that it lacks.
template([], _, [], []).
template([Around-Side|Sides], Number, Template, Values) :-
    (   Side == true
    ->  template(Sides, Number, Template, Values)
    ;   nonvar(Side), Side = (First, Second)
    ->  template([Around-First, Around-Second|Sides], Number, Template, Values)
    ;   nonvar(Side), scaled(Side, Amount, Inner, Around, Known, Part)
    ->  Template = [Part|Parts],
        ( is_amount(Amount) -> Known = [Amount], Values = Rest ; Known = [], Values = [Amount|Rest] ),
        Next is Number + 1,
        template([Number-Inner|Sides], Next, Parts, Rest)
    ;   ( var(Side) -> Template = [any(Around, Known)|Parts] ; Template = [token(Around, Known)|Parts] ),
        ( ground(Side) -> Known = [Side], Values = Rest ; Known = [], Values = [Side|Rest] ),
        template(Sides, Number, Parts, Rest)
    ).

scaled(Count * Inner, Count, Inner, Around, Known, times(Around, Known)).
scaled(@(Delay, Inner), Delay, Inner, Around, Known, later(Around, Known)).

% Goals, which end in Last, match Items and make Depth claims in all.
compiled(Items, Needs, Depth, Goals, Last) :-
    partition(is_fixed, Items, Fixed, Open),
    foldl(need, Items, Needs, []),
    include(is_claim, Fixed, Claims),
    length(Claims, Start),
    goals(Open, [], Start, Depth, Goals, Last).

is_fixed(tokens(_, Count, Token)) :- is_amount(Count), ground(Token).

is_claim(tokens(Use, Count, _)) :- Use \== no, is_amount(Count), Count > 0.

need(goal(_), Needs, Needs).
need(tokens(Use, Count, Pattern), [Need|Needs], Needs) :-
    (   is_fixed(tokens(Use, Count, Pattern))
    ->  Need =.. [Use, Count, Pattern]
    ;   Use == no
    ->  Need = fall(0, Pattern)
    ;   is_amount(Count)
    ->  Need = rise(Count, Pattern)
    ;   Need = rise(0, Pattern)
    ).

% Known is a term whose variables are ground by now.
goals([], _, Depth, Depth, Last, Last).
goals([Item|Items], Known, Depth0, Depth, Goals, Last) :-
    (   Items = [Second|Others], is_join(Item, Second, Known)
    ->  Item = tokens(Use1, Count1, Pattern1), use_number(Use1, Number1),
        Second = tokens(Use2, Count2, Pattern2), use_number(Use2, Number2),
        Goals = ['$net_join'(Depth0, Number1, Count1, Pattern1, Number2, Count2, Pattern2)|Rest],
        Depth1 is Depth0 + 2,
        goals(Others, Pattern1-Pattern2-Known, Depth1, Depth, Rest, Last)
    ;   item_goals(Item, Known, Bound, Depth0, Depth1, Goals, Rest),
        goals(Items, Bound-Known, Depth1, Depth, Rest, Last)
    ).

% Two patterns that could come in either order, and that share a variable.
is_join(First, Second, Known) :-
    is_claim(First), First = tokens(_, _, Pattern1), nonvar(Pattern1),
    is_claim(Second), Second = tokens(_, _, Pattern2), nonvar(Pattern2),
    unknown(Pattern2, Known, Before),
    unknown(Pattern2, Pattern1-Known, After),
    Before \== After.

item_goals(goal(Written), Known, Bound, Depth, Depth, Goals, Rest) :-
    expand_goal(Written, Goal),
    (   has_class(Goal, [pure, random, once])
    ->  Goals = [Goal|Rest]
    ;   unknown(Goal, Known, Variables),
        Goals = [findall(Variables, Goal, Answers), '$net_answer'(Variables, Answers)|Rest]
    ),
    ( nonvar(Goal), Goal = (Result is _) -> Bound = Result ; Bound = [] ).
item_goals(tokens(Use, Count, Pattern), Known, Bound, Depth0, Depth, [Goal|Rest], Rest) :-
    use_number(Use, Number),
    (   unknown(Pattern, Known, [])
    ->  Match = '$net_open'(Depth0, Number, Count, Pattern, _)
    ;   Match = '$net_select'(Depth0, Number, Count, Pattern)
    ),
    ( Use == no -> Goal = (\+ Match) ; Goal = Match ),
    Depth is Depth0 + 1,
    ( is_claim(tokens(Use, Count, Pattern)) -> Bound = Pattern ; Bound = [] ).

use_number(take, 0).
use_number(has, 1).
use_number(no, 2).

% The Variables of Term that are not in Known.
unknown(Term, Known, Variables) :-
    term_variables(Known, Old),
    term_variables(Old-Term, All),
    append(Old, Rest, All),
    !,
    Variables = Rest.

% Whether all that Goal calls is of one of the Classes:
%
%   pure     has at most one answer, which follows from its arguments
%   many     the same, with any number of answers
%   random   has at most one answer, and draws it
%   once     has at most one answer
has_class(Goal, Classes) :-
    nonvar(Goal),
    (   Goal = (First, Second)
    ->  has_class(First, Classes), has_class(Second, Classes)
    ;   Goal = (Either ; Else), nonvar(Either), Either = (If -> Then)
    ->  has_class((once(If), Then, Else), Classes)
    ;   Goal = (Either ; Or)
    ->  memberchk(many, Classes), has_class((Either, Or), Classes)
    ;   ( Goal = (\+ Inner) ; Goal = once(Inner) )
    ->  ( memberchk(once, Classes) -> true ; has_class(Inner, [many|Classes]) )
    ;   functor(Goal, Name, Arity),
        member(Class, Classes),
        class(Class, Predicates),
        memberchk(Name/Arity, Predicates)
    ->  true
    ).

class(pure, [ true/0, fail/0, (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, (=)/2, (\=)/2,
              (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, atom/1, integer/1, number/1,
              compound/1, sort/2, msort/2 ]).
class(many, [between/3, member/2, memberchk/2, select/3, append/3, length/2]).
class(random, [random/1, random_between/3, random_member/2, maybe/0, maybe/1]).
class(once, [current_tick/1, write/1, writeln/1, print/1, nl/0, format/1, format/2, assertz/1]).

mentions_random(Goal) :-
    sub_term(Part, Goal),
    nonvar(Part),
    ( Part = random(_) ; Part = random_float ).
