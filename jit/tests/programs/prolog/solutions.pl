% Collecting, grouping and counting solutions.

:- include(cases).

case((bagof(N, age(N, _), _))).
case((bagof(N, A^age(N, A), _))).
case((setof(A-Ns, setof(N, age(N, A), Ns), _))).
case((bagof(X, member(X-_, [1-f(_), 2-g, 3-f(_)]), _))).
case((bagof(X, fail, _))).
case((bagof(_, _, _))).
case((setof(X, member(X, [1]), foo))).
case((aggregate_all(count, age(_, _), _))).
case((aggregate_all(count, fail, _))).
case((aggregate_all(sum(A), age(_, A), _))).
case((aggregate_all(max(A + 1), age(_, A), _))).
case((aggregate_all(max(A), fail, _))).
case((aggregate_all(min(A, N), age(N, A), _))).
case((aggregate_all(max(N), age(N, _), _))).
case((aggregate_all(bag(A), age(_, A), _))).
case((aggregate_all(set(A), age(_, A), _))).
case((aggregate_all(r(count, max(A)), age(_, A), _))).
case((aggregate_all(count, A, age(_, A), _))).
case((aggregate(count, N^age(N, _), _))).
case((aggregate(max(A, N), age(N, A), _))).
case((foreach(member(X, [1, 2]), dif(X, _)))).
case((limit(2, age(_, _)))).
case((offset(2, age(_, _)))).
case((call_nth(age(_, _), 2))).
case((distinct(X, member(X, [a, b, a, f(_), f(_)])))).
case((order_by([desc(A), asc(N)], age(N, A)))).
case((findnsols(2, X, between(1, 5, X), _))).
case((findnsols(2, X, fail, _))).
case((catch(call_cleanup(throw(first), throw(second)), _, true))).
case((catch(call_cleanup(true, throw(second)), _, true))).

age(peter, 7).
age(ann, 11).
age(pat, 8).
age(mike, 11).
