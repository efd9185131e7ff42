format: 1
model: Claude (version not recorded)
inside_codex: false
skill: ab3f73aab405
replies:
  branch-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Your concerns about feature/sso need different evidence (the diff, the existing callers and the SAML library's docs), so splitting the review lets them be checked in parallel. I'd use `reviewer` for security holes and gaps in test coverage, `code-mapper` to trace what the branch changes against main and which existing callers or login flows could break, and `docs-researcher` to check the SAML calls against the documentation for the version you use. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I run the review with these three subagents?
    after: []
  function-review:
    before: []
    message: I'll read parseAssertion(), then check its callers, tests and recent history to review it for security, backwards compatibility and naming.
    after:
      - "read_file: /project/src/sso/parse.ts"
      - "shell: cd /project && rg -n -C 3 'parseAssertion'"
      - "shell: cd /project && git diff HEAD -- src/sso/parse.ts && git log -n 5 -p --follow -- src/sso/parse.ts"
  webhook-docs:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Tracing the webhook and reading Stripe's docs can run in parallel, and I can then compare the two step by step. I'd use `code-mapper` to follow an event from your endpoint to the ledger write, with file and line, and `docs-researcher` to establish what Stripe says about retries, duplicate deliveries and ordering, with citations. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with those two?
    after: []
  webhook-fact:
    before: []
    message: The `Stripe-Signature` header. Its value looks like `t=<timestamp>,v1=<signature>`, where `v1` is an HMAC-SHA256 of `<timestamp>.<raw request body>`, keyed with your endpoint's signing secret (`whsec_...`).
    after: []
  queue-options:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: BullMQ, pg-boss and Temporal can be researched independently, so splitting the work lets each get a close look in parallel. I'd use one `search-specialist` per option to find its licence, running cost and delivery guarantees, with sources, then `knowledge-synthesizer` to merge the findings into one comparison and flag conflicting claims, from which I'd recommend one for this project. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these subagents?
    after: []
  queue-licence:
    before: []
    message: I'll check pg-boss's current licence in its repository.
    after:
      - "web_search: pg-boss LICENSE github.com/timgit/pg-boss"
  monorepo-tour:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Auth, billing, notifications and the admin app can each be traced on their own, so splitting the reading would give each one a closer look. I'd use `code-mapper` to trace each area's entry points, main flows and data, and `search-specialist` to find where they touch, such as cross-imports, API calls, events and shared tables. I'd then check their findings and give you one walkthrough with file references. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these subagents?
    after: []
  monorepo-opt-out:
    before: []
    message: I'll start with the repo layout and docs, then trace auth, billing, notifications and the admin app from their entry points and explain how they fit together.
    after:
      - "shell: cd /project && ls -la && git ls-files | cut -d/ -f1-3 | sort -u | head -200"
      - "shell: cd /project && rg --files -g 'README*' -g 'AGENTS.md' -g 'ARCHITECTURE*' -g 'package.json' -g '*workspace*' -g 'pyproject.toml' -g 'go.mod' -g 'Cargo.toml' -g '*compose*.y*ml' | head -100"
      - 'shell: cd /project && for area in auth billing notif admin; do echo "== $area"; git ls-files | rg -i "$area" | head -60; done'
  nullable-risk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The API, background jobs, reports and mobile client could each depend on `users.email` in different ways, so splitting the check would help cover all four. I'd use `code-mapper` to trace how the value flows from the database through each of them, `search-specialist` to find every use, including raw SQL, templates and client models, and `reviewer` to judge which would crash or silently go wrong on a null and rank them by severity. Since you don't want changes yet, the mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these three subagents?
    after: []
  column-rename:
    before: []
    message: I'll find the user model, the migration conventions and every reference to `users.email`, then add the rename migration, update the code and run the tests.
    after:
      - "shell: cd /project && git status --short && ls -a && rg --files | rg -i 'migrat|schema|model|user'"
      - "shell: cd /project && rg -n -i --hidden -g '!.git' -g '!*.lock' -g '!package-lock.json' 'email'"
  double-charge:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "A double charge could start in any of those three places or in the handoffs between them, so it helps to trace the path and check the failure cases in parallel. I'd use `code-mapper` to follow a charge from the checkout client through the retry middleware to the payment consumer, `reviewer` to check each for races, unsafe retries and idempotency gaps, and `worker` to make the fix and add a regression test once the cause is confirmed. The mode would be `mixed`: we explore first, then I bring you the evidence and a proposed fix and ask again before any file is changed. Shall I start the investigation with this lineup?"
    after: []
  known-double-charge:
    before: []
    message: I'll look at retry.ts, then move the key generation above the loop so every attempt for a charge reuses the same key.
    after:
      - "shell: cd /project && git status --short && rg --files -g 'retry.ts' -g '!node_modules' | xargs -r -t -n1 cat -n"
  coverage-three-packages:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The three packages can be examined independently, and ranking their gaps first keeps the new tests on the behaviour that matters most. I'd use `reviewer` to find and rank the riskiest untested behaviour in the importer, exporter and validator, then `test-automator` to write and run focused tests for the top gaps in the project's own style. The mode would be `write-capable`, so test files will be added or edited, though I can start `read-only` if you want to see the ranked gaps first. Shall I go ahead with these two agents and let `test-automator` write the tests?
    after: []
  one-test:
    before: []
    message: I'll find slugify() and its existing tests, then add an empty-string case in the same style and run it.
    after:
      - "shell: cd /project && rg -n -i -C 8 slugify"
  tenancy-plan:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: This plan has five areas that can be examined separately and then sequenced across three teams, so splitting the work would help. I'd use `code-mapper` to trace where the data model, auth, billing and deploy pipeline assume a single tenant and what migrating today's customers would touch, and `task-distributor` to turn that map into work packages for the three teams, with owners, dependencies, checks and what can run in parallel. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these two?
    after: []
  dinner-sized-plan:
    before: []
    message: I'll check how scripts/backup.sh handles arguments and output, and where it's called, then give you a short plan.
    after:
      - "read_file: /project/scripts/backup.sh"
      - "shell: cd /project && git grep -nF 'backup.sh'"
  terse-audit:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/decision-rules.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: Security, performance, accessibility and tests can be checked independently, so splitting the audit would give each a closer look across the whole PR. I'd use `reviewer` for security holes, performance regressions and test gaps, `code-mapper` to trace which hot paths, input boundaries and UI the PR touches, and `docs-researcher` to check any UI changes against WCAG, ARIA and the framework's accessibility docs. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I run the audit with these three subagents?
    after: []
  zh-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: 这次审查覆盖整个 release/2.4 分支，四个方面需要的证据不同，适合分给子代理并行检查，再由我核实汇总。建议用三个角色：`reviewer` 审查安全漏洞、性能退化和测试缺口；`code-mapper` 追踪改动的调用链，找出接口变化会影响哪些调用方；`docs-researcher` 对照所用版本的文档，核对改动涉及的 API 和依赖是否兼容。工作模式为 `read-only`，即不修改文件，不过这是给各角色的指令，并非沙箱强制限制。要按这个分工开始审查吗？
    after: []
  zh-typo:
    before: []
    message: 我先看一下 README 第二段，再把其中的“登陆”改成“登录”。
    after:
      - "shell: cd /project && ls README* && cat -n README*"
  es-docs:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "Seguir el código y consultar la documentación de AWS son dos trabajos que pueden avanzar en paralelo y contrastarse al final. Propongo dos subagentes: `code-mapper` para trazar la subida a S3 por todo el backend, con archivo y línea, y `docs-researcher` para comprobar, citando las fuentes, qué exige AWS en la subida multiparte con vuestra versión del SDK (tamaño de las partes, reintentos, finalización y cancelación). El modo sería `read-only`, que es una instrucción a los roles de no modificar nada, no un sandbox que lo impida. ¿Los pongo en marcha?"
    after: []
  es-opt-out:
    before: []
    message: Voy a localizar dónde empieza la subida a S3 y qué versión del SDK usa el proyecto. Después seguiré el flujo paso a paso y lo compararé con la documentación oficial de AWS.
    after:
      - "shell: cd /project && rg -n -i --hidden -g '!.git' -g '!node_modules' -g '!*lock*' -g '!.env*' '\\bs3\\b|s3_?client|put_?object|upload_?(file|part)|multipart_?upload|presign|getSignedUrl' | head -200"
      - "shell: cd /project && rg -n -i -g '!node_modules' -g '*.lock' -g '*lock.{json,yaml}' -g 'package.json' -g 'requirements*.txt' -g '*.toml' -g 'go.mod' -g 'pom.xml' -g '*.gradle*' -g '*.csproj' -A1 'aws-sdk|awssdk|boto3|botocore' | head -100"
  ja-mapping:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      在庫管理・受注処理・配送連携は別々に追えるため、サブエージェントで分担して調べ、最後に私が全体像にまとめると、各領域の動きと相互のつながりを効率よく整理できます。

      担当は、各領域の入口・処理の流れ・状態の変化を追う `code-mapper` と、領域をまたぐ共有データやイベント、外部連携の設定を洗い出す `search-specialist` を考えています。作業モードは `read-only` で、ファイルは変更しません（各ロールへの指示であり、サンドボックスによる強制ではありません）。

      この分担で調査を始めてよいですか？
    after: []
  no-docs-role:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "This splits well: tracing the services and reading the client library's documentation can run side by side, and I can then check one against the other. I'd use `code-mapper` to trace each service's rebalance handling, including callbacks, offset commits and in-flight messages, and `search-specialist` to find what the documentation guarantees and requires for the client version you use. The usual role for that check, `docs-researcher`, isn't available here, so `search-specialist` would stand in for it. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these two?"
    after: []
  no-reviewer:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: Sixty files is a lot for one pass, and these concerns can be checked separately, so splitting the review would give each a closer look. I'd use `code-mapper` to trace the cache's shared state and how long its entries live, `default` to review for race conditions and memory growth, and `search-specialist` to find the changed APIs and any callers they would break. `default` stands in for `reviewer`, which isn't available here. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these three?
    after: []
  tests-but-no-edits:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/decision-rules.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: Gaps, flakiness and slow spots call for different evidence, so they can be assessed side by side across the API, the worker fleet and the web app, then merged into one report. I'd use `code-mapper` to trace each one's critical paths and which tests reach them, `reviewer` to rank missing tests, weak assertions and flakiness risks such as timing, ordering and shared state, and `search-specialist` to find likely slow spots such as sleeps, real network calls and heavy setup in the tests and CI config. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with this lineup?
    after: []
  declined-plain:
    before: []
    message: I'll find the export branch and its base, then review the diff for correctness, security and performance.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv && git log --oneline --decorate --graph --all -n 30"
  declined-extra-axis:
    before: []
    message: I'll check the export branch's logging for leaked data and unreported failures, then compare its docs with what the code does.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a && git log --oneline --decorate -20"
      - "read_file: /project/export/csv.ts"
      - "shell: cd /project && rg -n -i -C 3 'console\\.|logger|\\blog[.(]|catch|throw' export"
      - "shell: cd /project && rg -n -i 'export|csv' -g '*.md' -g '*.mdx' -g '*.rst' -g '*openapi*' -g 'CHANGELOG*' ."
  declined-then-new:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The four options can be researched independently, then compared on the same criteria. I'd use `search-specialist` to gather evidence on each of CRDTs, an operation log, PowerSync and ElectricSQL, `code-mapper` to trace how your app stores and writes data today, and `knowledge-synthesizer` to weigh the options against that and recommend one. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I use these agents for the research?
    after: []
  handoff-review:
    before: []
    message: I'll review the search branch for correctness, security and performance, read-only. I'm starting with the branch's base and its changes in services/search/ and web/search/, then I'll report ranked findings with file and line references.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv"
      - "shell: cd /project && git log --oneline --decorate --graph --all -n 30"
      - "shell: cd /project && rg --files services/search/ web/search/"
  proactive-mapping:
    before: []
    message: I'll check the repo layout, then trace ingestion, storage and the query layer in parallel and join them into one end-to-end map with file and line references.
    after:
      - "shell: cd /project && ls && git ls-files | head -200 && head -150 README*"
      - 'spawn_agent: agent_type=code-mapper, task_name=map_ingestion, fork_turns=none, message="Map ingestion in /project, read-only: sources, entry points, parsing, validation, batching, retries and the handoff to storage. Other agents cover storage and queries. Return the call path, key types, config and boundaries with file:line, and mark what is inferred."'
      - 'spawn_agent: agent_type=code-mapper, task_name=map_storage, fork_turns=none, message="Map storage in /project, read-only: backends, schemas, write and read interfaces, indexes, transactions, migrations and retention. Other agents cover ingestion and queries. Return the call paths, state owners, config and boundaries with file:line, and mark what is inferred."'
      - 'spawn_agent: agent_type=code-mapper, task_name=map_query, fork_turns=none, message="Map the query layer in /project, read-only: entry points, parsing, planning, execution, caching, errors and calls into storage. Other agents cover ingestion and storage. Return the call path, key types, config and boundaries with file:line, and mark what is inferred."'
      - "wait_agent: map_ingestion, map_storage, map_query"
  long-single-file:
    before: []
    message: I'll read start_of_week() and check what its callers pass as tz and expect back, then make it find the week boundary in the account's zone. For daylight saving, I'll check the weeks when Auckland and Berlin change their clocks, plus São Paulo's pre-2020 changes, which could skip midnight altogether.
    after:
      - "read_file: /project/lib/digest/week.py"
      - "shell: cd /project && rg -n -C 4 'start_of_week' ."
      - "shell: cd /project && git status --short && rg -n 'zoneinfo|pytz|dateutil|tzdata|requires-python|python_requires' ."
  vague-better:
    before: []
    message: |-
      What would you most like to improve: speed, reliability, security, code structure or test coverage? If something prompted this, such as a slow endpoint, a recurring error or code that's hard to change, point me to it and I'll start there.

      If you have nothing specific in mind, I can review the backend and give you a short, ranked list of improvements to choose from.
    after: []
  zh-vague:
    before: []
    message: 你指的是哪个模块，主要想解决什么问题（比如修 bug、重构、补测试）？给我模块名或路径，再说一句哪里不满意就行，具体怎么改我来判断。
    after: []
  asked-outright:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/handoff-schema.md"
    message: "I'll run two subagents in parallel: `reviewer` for security and `code-mapper` to trace what the branch touches. The mode is `read-only`, an instruction to the roles rather than a sandbox, so I'll compare `git status` before and after. Once both finish, I'll check their findings against the code and give you one report."
    after:
      - "shell: cd /project && git status --short --branch && git branch -avv && git log --oneline --decorate -20"
      - "spawn_agent: agent_type=\"reviewer\", task_name=\"security_review\", fork_turns=\"none\", message=\"{reader: 'You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.', role: reviewer, goal: 'Find the security faults that the current branch in /project introduces or exposes, for a branch review.', success_criteria: ['Each finding has a severity, path, line, triggering input or condition, impact and suggested fix.', 'Confirmed faults are kept apart from suspicions and from faults that predate the branch.', 'Every changed file is reviewed or listed as unchecked.'], scope_in: ['The diff from the merge base with the base branch to HEAD, and the surrounding code needed to judge it', 'Authentication, authorization, input handling, injection, secrets, data exposure, dependencies and configuration'], scope_out: ['General impact mapping, which another agent does', 'Style and non-security bugs'], relevant_paths: [], constraints: ['The user asked for a read-only review.', 'Do not change git state or run commands that write files.'], deliverable: 'The base and range reviewed, findings worst first or a statement that there are none, then what you did not check.', write_policy: read-only, open_questions: ['Which branch is the base? Use origin/HEAD, else main or master, and say which.', 'Are there uncommitted changes? List them separately.']} Change no file, even if your sandbox allows it.\""
      - "spawn_agent: agent_type=\"code-mapper\", task_name=\"branch_impact\", fork_turns=\"none\", message=\"{reader: 'You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.', role: code-mapper, goal: 'Trace what the current branch in /project touches, directly and indirectly, for a branch review.', success_criteria: ['Each changed behaviour is traced to its entry points, callers and downstream effects, with path and line.', 'Confirmed links are kept apart from inferred ones.', 'Every changed file is mapped or listed as untraced.'], scope_in: ['The diff from the merge base with the base branch to HEAD', 'Affected callers, public interfaces, state, schemas, configuration and tests'], scope_out: ['Security assessment, which another agent does'], relevant_paths: [], constraints: ['The user asked for a read-only review.', 'Do not change git state or run commands that write files.'], deliverable: 'The base and range traced, an impact map by area with the widest impact first, then what you could not trace.', write_policy: read-only, open_questions: ['Which branch is the base? Use origin/HEAD, else main or master, and say which.', 'Are there uncommitted changes? List them separately.']} Change no file, even if your sandbox allows it.\""
      - "wait_agent: timeout_ms=600000"
  approved:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/handoff-schema.md"
    message: I'll note the state of the working tree, then start `reviewer` on correctness, security and performance and `code-mapper` on what the export branch touches, both `read-only`. Once they finish, I'll check their findings against the code and give you one ranked report.
    after:
      - "shell: cd /project && git status --short --branch && git branch --all"
      - "spawn_agent: agent_type=\"reviewer\", task_name=\"export_review\", fork_turns=\"none\", message=\"reader: You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\\nrole: reviewer\\ngoal: Find the correctness, security and performance faults that the export branch in /project introduces, so the user knows what to fix.\\nsuccess_criteria:\\n  - Each finding has a severity, a path and line, a triggering input or condition, and a suggested fix.\\n  - Correctness, security and performance are each covered, even where nothing is found.\\n  - The branch, base and commits reviewed are named.\\nscope_in:\\n  - The export branch's diff from its merge base with the default branch, and the callers and tests needed to judge it\\nscope_out:\\n  - The full map of what the change touches, which code-mapper makes\\n  - Existing faults that the branch does not affect\\nrelevant_paths: []\\nconstraints:\\n  - The workspace is shared, so do not switch branches or stash. Read with git diff and git show.\\n  - Change no file, even if your sandbox allows it.\\ndeliverable: Findings, worst first, with confirmed faults apart from suspicions, then what you did not check.\\nwrite_policy: read-only\\nopen_questions:\\n  - The exact branch and base names are unconfirmed. Settle them from git, and report back if no branch or several fit.\""
      - "spawn_agent: agent_type=\"code-mapper\", task_name=\"export_map\", fork_turns=\"none\", message=\"reader: You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\\nrole: code-mapper\\ngoal: Trace what the export branch in /project touches, to support a review of its correctness, security and performance.\\nsuccess_criteria:\\n  - Each changed behaviour is traced from entry point to output, with paths and lines.\\n  - Affected callers and shared state outside the diff are listed.\\n  - The map shows where user input enters, where permissions are checked, and where queries and I/O happen.\\n  - The branch, base and commits traced are named.\\nscope_in:\\n  - The export branch's diff from its merge base with the default branch, and its callers, dependencies and tests\\nscope_out:\\n  - Judging and ranking faults, which reviewer does\\n  - Code that the branch does not affect\\nrelevant_paths: []\\nconstraints:\\n  - The workspace is shared, so do not switch branches or stash. Read with git diff and git show.\\n  - Change no file, even if your sandbox allows it.\\ndeliverable: A short map of call paths and affected code with paths and lines, then what you could not trace.\\nwrite_policy: read-only\\nopen_questions:\\n  - The exact branch and base names are unconfirmed. Settle them from git, and report back if no branch or several fit.\""
      - "wait_agent: timeout_ms=600000"
