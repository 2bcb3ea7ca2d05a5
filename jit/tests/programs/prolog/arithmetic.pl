% Evaluable functions, their errors, and the edges of machine integers.

:- include(cases).

case((_ is 7+35)).
case((_ is 3+11.0)).
case((_ is 7-35)).
case((_ is - (7))).
case((_ is 7*35)).
case((_ is 7/35)).
case((_ is 10/2)).
case((_ is 0/14)).
case((_ is 140/(3+11))).
case((_ is 1/0)).
case((_ is 0/0)).
case((_ is 1.0/0)).
case((_ is 0.0/0)).
case((_ is foo)).
case((_ is foo(1))).
case((_ is 1+_)).
case((_ is [97])).
case((_ is "a")).
case((_ is [1,2])).
case((_ is "ab")).

case((_ is 7//2)).
case((_ is -7//2)).
case((_ is 7// -2)).
case((_ is 7 mod -2)).
case((_ is -7 mod 2)).
case((_ is -7 rem 2)).
case((_ is -7 div 2)).
case((_ is 7 div -2)).
case((_ is 1//0)).
case((_ is 1 mod 0)).
case((_ is 7.5 mod 2)).
case((_ is 1 rem 2.0)).

case((_ is abs(-3))).
case((_ is abs(-3.5))).
case((_ is sign(-3))).
case((_ is sign(0.0))).
case((_ is sign(-2.5))).
case((_ is min(2,3.0))).
case((_ is max(2,3.0))).
case((_ is gcd(12,-18))).
case((_ is gcd(0,0))).
case((_ is lcm(4,6))).
case((_ is succ(3))).

case((_ is floor(-0.4))).
case((_ is round(7.5))).
case((_ is round(-0.6))).
case((_ is round(-2.5))).
case((_ is integer(-2.5))).
case((_ is ceiling(-0.5))).
case((_ is truncate(-3.7))).
case((_ is truncate(1.0e20))).
case((_ is round(0.49999999999999994))).
case((_ is floor(inf))).
case((_ is float(7))).
case((_ is float_integer_part(-2.5))).
case((_ is float_fractional_part(-2.5))).

case((_ is 5**3)).
case((_ is 5** -1)).
case((_ is 0**0.0)).
case((_ is -8**0.5)).
case((_ is 2^10)).
case((_ is 2^100)).
case((_ is 2^ -1)).
case((_ is 1^ -5)).
case((_ is -1^ -5)).
case((_ is 0^0)).
case((_ is 0^ -1)).
case((_ is 2.0^3)).
case((_ is 2^0.5)).
case((_ is 0.0** -1)).

case((_ is 16>>2)).
case((_ is -16>>2)).
case((_ is 1<<70)).
case((_ is -1>>100)).
case((_ is 1<< -1)).
case((_ is 4>> -1)).
case((_ is -10/\12)).
case((_ is -10\/12)).
case((_ is 10 xor 12)).
case((_ is \ 10)).
case((_ is 1.0>>2)).
case((_ is \ 2.5)).
case((_ is msb(1000))).
case((_ is msb(0))).
case((_ is lsb(12))).
case((_ is popcount(255))).
case((_ is getbit(5,2))).

case((_ is sqrt(4))).
case((_ is sqrt(-1))).
case((_ is log(0))).
case((_ is log(-1))).
case((_ is log(2,8))).
case((_ is log2(8))).
case((_ is exp(0))).
case((_ is exp(1000))).
case((_ is sin(0))).
case((_ is cos(0))).
case((_ is acos(2))).
case((_ is atan2(0,0))).
case((_ is atan2(1,0))).
case((_ is cot(0))).
case((_ is atanh(1))).
case((_ is copysign(2,-0.0))).
case((_ is pi)).
case((_ is 1.0e308*10)).
case((_ is max_tagged_integer+1)).

case((_ is 9223372036854775807+1)).
case((_ is -9223372036854775808-1)).
case((_ is -(-9223372036854775808))).
case((_ is abs(-9223372036854775808))).
case((_ is -9223372036854775808// -1)).
case((_ is -9223372036854775808 mod -1)).
case((_ is -9223372036854775808 div 3)).
case((_ is 4294967296*4294967296)).
case((_ is (2^64)-(2^64))).
case((_ is -(2^70) mod 7)).
case((_ is -(2^70) div 7)).
case((_ is -(2^70)//7)).
case((_ is -(2^70)>>68)).
case((_ is (-(2^70)-1)>>68)).
case((_ is -(2^70)>>200)).
case((_ is \ (2^70))).
case((_ is -(2^70)/\(2^72-1))).
case((_ is gcd(2^70,6^30))).
case((_ is 2^70/2^68)).
case((_ is float(2^2000))).
case((_ is 10^400/10^399)).
case((_ is truncate(log(10^400)))).
case((_ is 2^(2^40))).
case((_ is 1<<(1<<50))).
case((_ is 0<<(1<<70))).
case((_ is 1^(2^70))).

case((_ is 1 rdiv 3+1 rdiv 6)).
case((_ is 2 rdiv 4*2)).
case((_ is 1 rdiv 0)).
case((_ is 1.0 rdiv 2)).
case((_ is (1 rdiv 3)/2)).
case((_ is (2 rdiv 3)^ -2)).
case((_ is 1 rdiv 4+0.5)).
case((_ is rational(0.25))).
case((_ is rationalize(0.1))).
case((_ is rationalize(-2.5))).
case((_ is rationalize(3.0))).
case((_ is numerator(6 rdiv -4))).
case((_ is denominator(6 rdiv -4))).
case((_ is floor(-7 rdiv 2))).
case((_ is round(5 rdiv 2))).
case((_ is (1 rdiv 2) mod 2)).

case((1 =:= 1.0)).
case((1 =\= 1.0)).
case((1 < 1 rdiv 1)).
case((2^53+1 > 2.0^53)).
case((10^400 > 1.0e308)).
case((nan =:= nan)).
case((1 =< a)).
case((_ < 1)).
case((succ(_, 4))).
case((succ(3, _))).
case((succ(_, 0))).
case((succ(_, _))).
case((succ(a, _))).
case((succ(-1, _))).
case((succ(1152921504606846975, _))).
case((succ(_, 1152921504606846976))).
case((plus(1, _, 3))).
case((plus(_, 2, 3))).
case((plus(1, _, _))).
case((divmod(-7, 2, _, _))).
case((between(1, 3, _))).
case((between(3, 1, _))).
case((between(1, inf, _))).
case((between(1, 3, 3))).
case((between(1, _, 1))).
case((between(1, 3, a))).
case((between(1152921504606846975, 1152921504606846977, _))).
case((\+ \+ (set_random(seed(7)), random(X), set_random(seed(7)), random(X)))).
case((forall(between(1, 99, _), (random_between(2, 4, X), between(2, 4, X))))).
case((\+ \+ (random_permutation([a,b,c,d], X), msort(X, [a,b,c,d])))).
case((randset(3, 3, _))).
case((_ is random(0))).
