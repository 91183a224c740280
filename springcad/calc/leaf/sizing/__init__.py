"""Sizing a leaf spring: the pack of least mass that meets every limit, from the sizes in stock.

The problem
-----------
It is a mixed-integer nonlinear programme. The numbers of leaves are whole, and the section, which is the width and each
leaf's thickness, comes from stock. The lengths, nips, parabolas and gaps are continuous. The limits are judged by the
nonlinear mechanics, with large deflections and contact, which is far too slow to be called inside an optimiser.

The method
----------
Five loops lie one inside the other. From the inside out:

1. **The surrogate** takes the leaves for linear beams. The unit-load method gives their flexibility, and the forces
   between them solve a linear complementarity problem, by non-negative least squares [1].
2. **The continuous problem** is the least ln(mass) of the surrogate within one table of constraints. It is solved by
   sequential quadratic programming [2]. An elastic slack makes that an exact penalty method [3], so that a duty which
   cannot be met still has a nearest spring.
3. **The discrete problem** is solved by best-first branch and bound [4]. For each number of leaves, the continuous
   relaxation, in which the section may take any size, bounds the mass from below. Sections from stock are sampled about
   that optimum. The Lagrange multipliers at one of them bound the mass of the others: a generalised Benders cut [5].
4. **Space mapping** [6] makes the answer true. A trial makes the proposed spring and analyses it with the nonlinear
   mechanics. Each response of the surrogate is then scaled to agree with the trial [7], and the corrected surrogate is
   solved again. A proximal term [8] keeps that solution near the trial, where the correction holds. If the corrections
   have drifted far, the sections are ranked again.
5. **The envelope** has no surrogate. A spring that does not fit is sized again with a bound on its width, its height or
   its travel.

The problem is only nearly convex and the sections are sampled, so the result is not proved to be the lightest.
``benchmarks/leaf_sizing.py`` holds it against an independent search. Whatever is returned has passed or failed by the
nonlinear mechanics alone.

A tuning constant is our own choice. Its docstring says what it is for and, where that was measured, what is lost if it
alone is neutralised. The duties named there are examples, or seeds of ``benchmarks/leaf_reference.py``, of
``soak.duties`` or of ``tests/calc/leaf/duties.py``. The search is not smooth: under about 1 %, a loss may be chance.

The modules
-----------
=================  ===============================================================================================
``size``           The entry point: checks a given spring, and searches for any other
``envelope``       Loop 5: sizes again until the spring fits
``search``         Loop 4: ranks the sections, refines each by trials, and ranks again
``trials``         One nonlinear analysis, and the corrections that follow from it
``branching``      Loop 3: branch and bound, with Benders cuts
``sampling``       The sections from stock among which it chooses
``problem``        Loop 2: the objective, its slopes, and the rank of a solution
``sqp``            The optimiser, and the dual bound. It knows nothing of springs
``constraints``    The table of constraints: each limit, its surrogate and its true value
``responses``      The forms that a row of that table can take, and how each is corrected
``rules``          The rest of that table: a maker's rules, and the bounds on the size
``surrogate``      Loop 1: mass, stresses, rates and frequencies by linear theory
``beams``          The leaves as linear beams in contact, on ``mechanics.linear``
``variables``      The vector of design variables, with its bounds and scales
``first_guess``    The beam of uniform strength, from which the search starts
``warm_start``     A start for one problem from the optimum of another
``candidates``     From a vector to sizes that a drawing can carry
``proportions``    The figures of a maker's practice
``refusal``        A hopeless duty, and a candidate that cannot be made
=================  ===============================================================================================

Sources
-------
They name the methods. The references were checked against bibliographies, and the works themselves were not consulted.

1. Lawson and Hanson, Solving Least Squares Problems, SIAM, 1995. doi 10.1137/1.9781611971217
2. Kraft, A software package for sequential quadratic programming, report DFVLR-FB 88-28, 1988. It is scipy's SLSQP.
3. Han and Mangasarian, Exact penalty functions in nonlinear programming, Mathematical Programming 17, 1979, 251-269.
4. Land and Doig, An automatic method of solving discrete programming problems, Econometrica 28, 1960, 497-520.
5. Geoffrion, Generalized Benders decomposition, Journal of Optimization Theory and Applications 10, 1972, 237-260.
6. Bandler and others, Space mapping: the state of the art, IEEE Transactions on Microwave Theory and Techniques 52,
   2004, from page 337.
7. Haftka, Combining global and local approximations, AIAA Journal 29, 1991, 1523-1525. Our factors are constants.
8. Rockafellar, Monotone operators and the proximal point algorithm, SIAM Journal on Control and Optimization 14, 1976.
"""
