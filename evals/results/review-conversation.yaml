# The messages of a review in Codex 0.177.3 with run_role, answered by a Claude model. The READMEs quote it.
- user: Review this branch against main for bugs, security and missing tests.
- agent: Bugs, security and test coverage can be checked independently, so
    splitting this review would help, and the cast-subagents skill has me ask
    before I start. I'd use `reviewer` to find bugs, security holes and missing
    tests, and `code-mapper` to trace the branch's changes to their callers and
    existing tests. The mode would be `read-only`, enforced by a sandbox. Shall
    I go ahead with these two subagents?
- user: Yes
- agent: >-
    **Don't merge `coupons` yet.** It allows SQL injection and breaks checkout
    without a coupon.


    | Severity | Location | Problem | Fix |

    |---|---|---|---|

    | Blocker | `src/coupons.js:2` | The coupon code goes straight into SQL.
    Entering `' union select 100 --` returns a 100% discount. | Bind `code` as a
    query parameter. |

    | Blocker | `src/orders.js:5`, `src/coupons.js:6` | An omitted or unknown
    code throws a `TypeError`, so no order is created. | Skip the lookup when
    there is no code, and handle unknown codes explicitly. |

    | Major | `src/coupons.js:6` | Discounts produce fractional cents. 15% off
    999 cents gives 849.15. | Round to whole cents. |

    | Minor | `src/coupons.js:6` | A stored 150% coupon turns 999 cents into
    -499.5, and a negative percentage raises the price. | Require a percentage
    from 0 to 100. |


    **No tests cover checkout or coupons.** The one existing test passes and
    only checks the cart total. Add cases for omitted, unknown and valid codes,
    codes containing SQL, rounding, and percentage limits.


    The database driver, schema and callers of `checkout` are absent from the
    repository. If your `db.get` is asynchronous, the amount becomes `NaN`
    because the lookup is never awaited. Separately, `README.md:3` has an
    existing typo, `npm tset`.


    `reviewer` reproduced the failures with a stub database, and `code-mapper`
    traced callers and tests. I checked the cited lines and confirmed the
    injection by running the same query in an in-memory SQLite database. No
    files changed.


    Token cost is unavailable because the logs recorded no counts.
