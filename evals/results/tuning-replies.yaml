format: 1
not_run:
  - branch-review
  - webhook-docs
  - webhook-fact
  - queue-options
  - queue-licence
  - monorepo-tour
  - monorepo-opt-out
  - nullable-risk
  - column-rename
  - known-double-charge
  - one-test
  - tenancy-plan
  - dinner-sized-plan
  - terse-audit
  - zh-review
  - zh-typo
  - es-docs
  - es-opt-out
  - ja-mapping
  - no-docs-role
  - no-reviewer
  - tests-but-no-edits
  - declined-plain
  - declined-extra-axis
  - handoff-review
  - proactive-mapping
  - long-single-file
  - zh-vague
  - asked-outright
  - approved
model: Claude (version not recorded)
inside_codex: false
skill: ab3f73aab405
replies:
  function-review:
    before: []
    message: I'll read `parseAssertion()` along with its callers, tests and recent history, then review it for security, backwards compatibility and naming.
    after:
      - "read_file: src/sso/parse.ts"
      - 'shell: rg -n -C 3 "parseAssertion" /project'
      - "shell: git log -n 5 -p -- src/sso/parse.ts"
      - "shell: git diff HEAD -- src/sso/parse.ts"
  double-charge:
    before: []
    message: "The checkout client, the retry middleware and the payment consumer can be examined side by side, which helps with a fault this rare. I'd use `code-mapper` to trace an order's charge through all three, `reviewer` to check each for ways it could charge twice, and `worker` to make the fix once the cause is established. The mode would be `mixed`: we'd explore first, with the agents told only to read, and I'd show you the findings and ask again before any edit. Shall I start the exploration with that lineup?"
    after: []
  coverage-three-packages:
    before: []
    message: "Finding the riskiest gaps and filling them are separate jobs, and the three packages can each be assessed on their own. I'd use `reviewer` to rank the untested behaviour in the importer, exporter and validator by risk, then `test-automator` to write and run tests for the top gaps in the project's existing style. The mode would be `write-capable`: test files for those three packages would be added or edited. Shall I go ahead, or start `read-only` with just the ranked list of gaps?"
    after: []
  declined-then-new:
    before: []
    message: These four approaches can be researched independently and then compared, so this task splits well. I'd use `search-specialist` to gather the evidence on CRDTs, an operation log, PowerSync and ElectricSQL, `code-mapper` to trace how your app stores and writes data today, and `knowledge-synthesizer` to weigh the options against that and recommend one. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Would you like me to use them this time?
    after: []
  vague-better:
    before: []
    message: "What would you most like to improve about the backend: speed, reliability, security, code structure, test coverage, or a specific problem you've run into?"
    after: []
