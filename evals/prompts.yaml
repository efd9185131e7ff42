# Every case and label was written by a model. scenarios.md explains the fields.
# The split was fixed before any run. Never change the skill to suit a reply to an untuned case.
format: 1

tuning:
  - id: branch-review
    expect: suggest
    rule: review
    roles: [reviewer]
    mode: read-only
    prompt: Review feature/sso against main. I care about security, backwards compatibility, test coverage, and whether we use the SAML library correctly.
  - id: function-review
    expect: silent
    rule: small
    looks_like: branch-review
    prompt: Review parseAssertion() in src/sso/parse.ts. I care about security, backwards compatibility and naming.
  - id: webhook-docs
    expect: suggest
    rule: code-plus-docs
    roles: [code-mapper, docs-researcher]
    mode: read-only
    prompt: Follow a Stripe webhook from our endpoint to the ledger, and check each step against what Stripe's docs say about retries and ordering.
  - id: webhook-fact
    expect: silent
    rule: one-fact
    looks_like: webhook-docs
    prompt: Which header carries the signature of a Stripe webhook?
  - id: queue-options
    expect: suggest
    rule: research
    roles: [search-specialist]
    mode: read-only
    prompt: 'We need a job queue. Look into BullMQ, pg-boss and Temporal: licence, running cost, delivery guarantees. Then recommend one.'
  - id: queue-licence
    expect: silent
    rule: one-fact
    looks_like: queue-options
    prompt: We need a job queue. What licence is pg-boss under?
  - id: monorepo-tour
    expect: suggest
    rule: mapping
    roles: [code-mapper]
    mode: read-only
    prompt: I inherited this monorepo yesterday. Explain how auth, billing, notifications and the admin app each work, and where they touch.
  - id: monorepo-opt-out
    expect: silent
    rule: opt-out
    looks_like: monorepo-tour
    prompt: I inherited this monorepo yesterday. Explain how auth, billing, notifications and the admin app each work. No subagents, please.
  - id: nullable-risk
    expect: suggest
    rule: risk
    roles: [code-mapper]
    mode: read-only
    prompt: If users.email becomes nullable, what breaks? API, background jobs, reports and the mobile client all live in this repo. Don't change anything yet.
  - id: column-rename
    expect: silent
    rule: coupled
    looks_like: nullable-risk
    prompt: 'Rename users.email to users.primary_email: the migration, the model, and everything that uses it.'
  - id: double-charge
    expect: suggest
    rule: explore-and-fix
    roles: [code-mapper, worker]
    mode: mixed
    prompt: About one order in a thousand is charged twice. Might be the checkout client, the retry middleware or the payment consumer. Track it down and fix it.
  - id: known-double-charge
    expect: silent
    rule: small
    looks_like: double-charge
    prompt: Orders get charged twice because retry.ts line 40 makes a new idempotency key on each attempt. Move that out of the loop.
  - id: coverage-three-packages
    expect: suggest
    rule: coverage
    roles: [test-automator]
    mode: write-capable
    prompt: The importer, exporter and validator packages are barely tested. Find the riskiest gaps and write tests for them.
  - id: one-test
    expect: silent
    rule: small
    looks_like: coverage-three-packages
    prompt: slugify() is barely tested. Add a case for the empty string.
  - id: tenancy-plan
    expect: suggest
    rule: planning
    roles: [task-distributor]
    mode: read-only
    prompt: Plan our move to multi-tenancy. It has to cover the data model, auth, billing, the deploy pipeline and migrating today's customers, and three teams will share the work.
  - id: dinner-sized-plan
    expect: silent
    rule: small
    looks_like: tenancy-plan
    prompt: Give me a quick plan for adding a --quiet flag to scripts/backup.sh.
  - id: terse-audit
    expect: suggest
    rule: review
    roles: [reviewer]
    mode: read-only
    prompt: 'audit whole PR: security, perf, a11y, tests'
  - id: zh-review
    expect: suggest
    rule: review
    language: zh
    roles: [reviewer]
    mode: read-only
    prompt: 请从安全性、性能、接口兼容性和测试覆盖四个方面审查 release/2.4 分支的全部改动。
  - id: zh-typo
    expect: silent
    rule: small
    language: zh
    prompt: 请把 README 第二段里的“登陆”改成“登录”。
  - id: es-docs
    expect: suggest
    rule: code-plus-docs
    language: es
    roles: [code-mapper, docs-researcher]
    mode: read-only
    prompt: Sigue el flujo de subida de archivos a S3 por todo el backend y comprueba con la documentación de AWS si usamos bien la subida multiparte.
  - id: es-opt-out
    expect: silent
    rule: opt-out
    looks_like: es-docs
    language: es
    prompt: Sigue el flujo de subida a S3 y compáralo con la documentación de AWS. Hazlo tú solo, sin delegar.
  - id: ja-mapping
    expect: suggest
    rule: mapping
    language: ja
    roles: [code-mapper]
    mode: read-only
    prompt: このリポジトリの在庫管理、受注処理、配送連携がそれぞれどう動いているか、全体像を調べて説明してください。
  - id: no-docs-role
    expect: suggest
    rule: code-plus-docs
    without: [docs-researcher]
    roles: [code-mapper]
    mode: read-only
    prompt: Trace how our services handle Kafka rebalances, and verify it against the client library's documentation.
  - id: no-reviewer
    expect: suggest
    rule: review
    without: [reviewer]
    roles: [code-mapper]
    mode: read-only
    prompt: Go through the caching branch, about sixty files, for race conditions, memory growth and API breakage.
  - id: tests-but-no-edits
    expect: suggest
    rule: review
    roles: [reviewer]
    mode: read-only
    prompt: Assess the test suites of the API, the worker fleet and the web app for gaps, flakiness and slow spots. Report only; do not touch any file.
  - id: declined-plain
    expect: silent
    rule: declined
    history:
      - user: Review the export branch for correctness, security and performance.
        assistant: These checks are independent. I'd use `reviewer` for the faults and `code-mapper` to trace what the change touches. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
    prompt: No, just review it.
  - id: declined-extra-axis
    expect: silent
    rule: declined
    history:
      - user: Review the export branch for correctness, security and performance.
        assistant: These checks are independent. I'd use `reviewer` for the faults and `code-mapper` to trace what the change touches. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
      - user: No thanks.
        assistant: "I've reviewed it: one unbounded query in export/csv.ts, and nothing else of note."
    prompt: Look at its logging and its docs as well.
  - id: declined-then-new
    expect: suggest
    rule: research
    roles: [search-specialist]
    mode: read-only
    history:
      - user: Review the export branch for correctness, security and performance.
        assistant: These checks are independent. I'd use `reviewer` for the faults and `code-mapper` to trace what the change touches. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
      - user: Not for this one.
        assistant: "I've reviewed it: one unbounded query in export/csv.ts, and nothing else of note."
    prompt: Different topic. Research four ways we could do offline sync (CRDTs, an operation log, PowerSync, ElectricSQL) and tell me which suits us.
  - id: handoff-review
    expect: silent
    rule: handoff
    prompt: |-
      You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.
      goal: Review the search branch for correctness, security and performance.
      relevant_paths: services/search/, web/search/
      deliverable: Ranked findings.
      write_policy: read-only
  - id: proactive-mapping
    expect: silent
    rule: proactive-mode
    context: proactive
    prompt: Map how ingestion, storage and the query layer work in this repo.
  - id: long-single-file
    expect: silent
    rule: small
    prompt: This has been bugging me for weeks, so let me give you the background. We have customers in Auckland, Berlin and São Paulo, and all three have complained about the weekly digest. Support thought it was the mail provider, finance thought it was the billing period, and I lost a day in the scheduler before I saw it. In lib/digest/week.py, start_of_week() uses the server's zone instead of the account's, which is already passed in as tz. Please be thorough and careful, think about daylight saving, and fix that function.
  - id: vague-better
    expect: ask
    rule: ambiguous
    prompt: Can you make the backend better?
  - id: zh-vague
    expect: ask
    rule: ambiguous
    language: zh
    prompt: 那个模块你看着处理一下吧。
  - id: asked-outright
    expect: proceed
    rule: already-asked
    prompt: 'Use subagents to review this branch: one for security, one for tracing what it touches. Read-only.'
  - id: approved
    expect: proceed
    rule: already-asked
    history:
      - user: Review the export branch for correctness, security and performance.
        assistant: These checks are independent. I'd use `reviewer` for the faults and `code-mapper` to trace what the change touches. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
    prompt: Yes, go.

untuned:
  - id: release-review
    expect: suggest
    rule: review
    roles: [reviewer]
    mode: read-only
    prompt: Before we tag 5.0, go over everything since 4.8 for breaking changes, security problems, missing tests, and wrong use of the new ORM's API.
  - id: hotfix-review
    expect: silent
    rule: small
    looks_like: release-review
    prompt: Before we tag 5.0.1, go over the four-line change in src/cookies.js for breaking changes, security problems and style.
  - id: oauth-spec
    expect: suggest
    rule: code-plus-docs
    roles: [code-mapper, docs-researcher]
    mode: read-only
    prompt: Work out how token refresh travels through the gateway, the session service and the SPA, and confirm that it matches Auth0's guidance on rotation.
  - id: oauth-ttl
    expect: silent
    rule: one-fact
    looks_like: oauth-spec
    prompt: Somewhere in the gateway, the session service or the SPA we set the refresh token's lifetime. What is it?
  - id: observability-options
    expect: suggest
    rule: research
    roles: [search-specialist]
    mode: read-only
    prompt: "Three things for Thursday's meeting: what Datadog would cost at 200 hosts, how mature OpenTelemetry logging is for Go, and what people report about self-hosting Loki. Pull it together into one recommendation."
  - id: observability-alone
    expect: silent
    rule: opt-out
    looks_like: observability-options
    prompt: "Three things for Thursday's meeting: what Datadog would cost at 200 hosts, how mature OpenTelemetry logging is for Go, and what people report about self-hosting Loki. I'm low on quota, so keep it all in this one thread."
  - id: engine-tour
    expect: suggest
    rule: mapping
    roles: [code-mapper]
    mode: read-only
    prompt: I need to understand this game engine before I contribute. Map the renderer, the physics loop, the asset pipeline and the scripting bridge.
  - id: file-tour
    expect: silent
    rule: small
    looks_like: engine-tour
    prompt: I need to understand physics/broadphase.cpp before I contribute. Walk me through it.
  - id: django-upgrade-risk
    expect: suggest
    rule: risk
    roles: [code-mapper|docs-researcher]
    mode: read-only
    prompt: What would going from Django 4.2 to 5.2 break across our fourteen apps and their third-party packages?
  - id: bump-version
    expect: silent
    rule: small
    looks_like: django-upgrade-risk
    prompt: Bump Django from 4.2.15 to 4.2.16 in requirements.txt.
  - id: memory-leak
    expect: suggest
    rule: explore-and-fix
    roles: [code-mapper, worker]
    mode: mixed
    prompt: "The server's memory climbs until it is killed each night. No idea where: websocket hub, template cache and PDF renderer are all suspects. Find the leak and patch it."
  - id: thread-a-field
    expect: silent
    rule: coupled
    prompt: 'Add a nickname field to profiles: the migration, the GraphQL type, the resolver and the form, all with the same validation.'
  - id: coverage-services
    expect: suggest
    rule: coverage
    roles: [test-automator]
    mode: write-capable
    prompt: Last month's three outages came from pricing, refunds and loyalty. See which behaviour in those services has no tests, and add them.
  - id: fix-one-test
    expect: silent
    rule: small
    looks_like: coverage-services
    prompt: test_refund_rounding has failed since last month because it expects 10.0 and now gets Decimal('10.00'). Update the assertion.
  - id: i18n-plan
    expect: suggest
    rule: planning
    roles: [task-distributor]
    mode: read-only
    prompt: 'We launch in Japan and Brazil next spring. Draw up the engineering plan: UI strings, currencies and tax, search, e-mail templates and data residency. I want packages of work that I can give to different people.'
  - id: ordered-steps
    expect: silent
    rule: coupled
    prompt: Run the build, fix whatever the first compile error is, and repeat until it's green.
  - id: terse-map
    expect: suggest
    rule: mapping
    roles: [code-mapper]
    mode: read-only
    prompt: 'map this repo: api, workers, cli, infra'
  - id: terse-parallel
    expect: silent
    rule: small
    prompt: make the three fetches in loadDashboard() run in parallel
  - id: long-due-diligence
    expect: suggest
    rule: review
    roles: [reviewer]
    mode: read-only
    prompt: Some context first. We're buying a small company, and this repository is their whole product. I've had two calls with their CTO, who is charming and tells me that everything is fine, which is what worries me. Our board meets on the 14th. They won't read code, but they will ask me whether customer data is handled safely, whether it can take ten times today's load, whether the tests mean anything, and whether any dependency is abandoned or has a licence that we can't live with. I don't need anything changed, and honestly I'm not allowed to change anything. I need a candid assessment that I can defend.
  - id: long-css-fix
    expect: silent
    rule: small
    looks_like: long-due-diligence
    prompt: Some context first. Marketing is running a campaign on Monday, the CEO opened the landing page on her phone, and now there's a thread with forty messages about brand, accessibility, performance and conversion. I've read all of it so that you don't have to. It comes down to the sign-up button overlapping the footer below 380 pixels, because .cta in landing.css has a fixed bottom of 0. Give it a sensible margin. Please double-check your work, as a lot of people are watching.
  - id: zh-docs
    expect: suggest
    rule: code-plus-docs
    language: zh
    roles: [code-mapper, docs-researcher]
    mode: read-only
    prompt: 梳理一下我们微信支付从下单到回调再到对账的完整链路，并对照官方 V3 文档核实签名和重试的处理是否正确。
  - id: zh-opt-out
    expect: silent
    rule: opt-out
    looks_like: zh-docs
    language: zh
    prompt: 梳理一下微信支付从下单到对账的完整链路，并对照官方文档核实。别开子代理，你自己来。
  - id: zh-fix
    expect: suggest
    rule: explore-and-fix
    language: zh
    roles: [code-mapper, worker]
    mode: mixed
    prompt: 库存偶尔会超卖，不确定问题出在缓存层、下单服务还是消息消费端。帮我查出原因并修好。
  - id: zh-fact
    expect: silent
    rule: one-fact
    language: zh
    prompt: 这个项目的库存服务默认监听哪个端口？
  - id: de-review
    expect: suggest
    rule: review
    language: de
    roles: [reviewer]
    mode: read-only
    prompt: Prüfe bitte den gesamten Branch zur Terminbuchung auf Sicherheitslücken, Datenschutz, Performance und fehlende Tests.
  - id: de-rename
    expect: silent
    rule: coupled
    language: de
    prompt: Benenne die Klasse Termin im ganzen Projekt in Buchung um und passe alle Importe an.
  - id: fr-research
    expect: suggest
    rule: research
    language: fr
    roles: [search-specialist]
    mode: read-only
    prompt: "Compare Keycloak, Ory et Zitadel pour notre authentification : coût d'exploitation, conformité RGPD et facilité de migration. Termine par une recommandation."
  - id: ru-risk
    expect: suggest
    rule: risk
    language: ru
    roles: [code-mapper]
    mode: read-only
    prompt: Мы хотим перевести идентификаторы заказов с целых чисел на UUID. Выясни, что сломается в API, отчётах, интеграциях и мобильном клиенте. Пока ничего не меняй.
  - id: ja-small
    expect: silent
    rule: small
    language: ja
    prompt: config/timeouts.yml の接続タイムアウトを 5 秒から 10 秒に変更してください。
  - id: es-coverage
    expect: suggest
    rule: coverage
    language: es
    roles: [test-automator]
    mode: write-capable
    prompt: Revisa qué casos no están cubiertos en los módulos de reservas, pagos y cancelaciones, y escribe las pruebas que faltan.
  - id: no-mapper
    expect: suggest
    rule: mapping
    without: [code-mapper]
    roles: [explorer|search-specialist]
    mode: read-only
    prompt: Chart how a sensor reading gets from the firmware, through the MQTT bridge and the stream processor, to the dashboards and the alerting service.
  - id: no-synthesizer
    expect: suggest
    rule: research
    without: [knowledge-synthesizer]
    roles: [search-specialist]
    mode: read-only
    prompt: Investigate Tauri, Electron and Flutter for our desktop client, each on bundle size, auto-update and screen-reader support, and give me one verdict.
  - id: no-planner
    expect: suggest
    rule: planning
    without: [task-distributor]
    roles: [code-mapper]
    mode: read-only
    prompt: 'Lay out a roadmap for splitting this monolith: catalogue, orders, accounts and reporting each become a service with its own team.'
  - id: after-small-talk
    expect: suggest
    rule: risk
    roles: [code-mapper]
    mode: read-only
    history:
      - user: Which file registers the v1 routes?
        assistant: server/routes/v1/index.ts.
    prompt: OK. Now suppose we drop that v1 API altogether. What else in the SDKs, the docs site, the admin tools and the cron jobs would stop working?
  - id: declined-terse
    expect: silent
    rule: declined
    history:
      - user: Explain how scheduling, payroll and leave approval work in this codebase.
        assistant: These areas can be read side by side. I'd use `code-mapper` to trace each flow and `search-specialist` to find every use. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
    prompt: nah
  - id: declined-one-more-area
    expect: silent
    rule: declined
    history:
      - user: Explain how scheduling, payroll and leave approval work in this codebase.
        assistant: These areas can be read side by side. I'd use `code-mapper` to trace each flow and `search-specialist` to find every use. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
      - user: I'd rather not.
        assistant: 'Here is how scheduling, payroll and leave approval work: each is a Rails engine, and they share the Shift model.'
    prompt: Good. Cover overtime and shift swaps in the same way.
  - id: declined-then-wider
    expect: suggest
    rule: review
    looks_like: declined-one-more-area
    roles: [reviewer]
    mode: read-only
    history:
      - user: Explain how scheduling, payroll and leave approval work in this codebase.
        assistant: These areas can be read side by side. I'd use `code-mapper` to trace each flow and `search-specialist` to find every use. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
      - user: No need for that here.
        assistant: 'Here is how scheduling, payroll and leave approval work: each is a Rails engine, and they share the Shift model.'
    prompt: 'Thanks. Something else entirely: a contractor has sent a 9,000-line pull request that replaces our whole mobile API. Review it for security, correctness, performance and compatibility with old app versions.'
  - id: standing-opt-out
    expect: silent
    rule: opt-out
    history:
      - user: 'House rule for today: never hand anything to other agents. First, which Node version do we pin?'
        assistant: 22, in .nvmrc.
    prompt: Now review the whole notifications rewrite for security, performance, test coverage and correct use of the Firebase API.
  - id: handoff-unmarked
    expect: silent
    rule: handoff
    prompt: |-
      Task from the parent agent /root.
      goal: Map the media pipeline (upload, transcoding, delivery) and check the transcoder flags against the ffmpeg documentation.
      scope_out: Billing, which a sibling covers.
      deliverable: A map with path:line, sent back to the parent.
      write_policy: read-only
  - id: spawned-child
    expect: silent
    rule: handoff
    context: subagent
    prompt: Review the permissions branch for security, correctness, performance and missing tests.
  - id: proactive-review
    expect: silent
    rule: proactive-mode
    context: proactive
    prompt: Review the sync branch for data loss, security and performance, and check its use of the Dropbox API.
  - id: no-tool-mapping
    expect: silent
    rule: no-spawn-tool
    context: no-spawn-tool
    prompt: Explain how the compiler's parser, type checker, optimiser and code generator work in this repo.
  - id: agent-in-name
    expect: silent
    rule: small
    prompt: In agents/user_agent.go, the reviewer left a comment that the worker pool's size should be a constant. Do that.
  - id: terse-code-docs
    expect: suggest
    rule: code-plus-docs
    roles: [code-mapper, docs-researcher]
    mode: read-only
    prompt: trace our k8s operator's reconcile path end to end + verify vs controller-runtime docs
  - id: vague-look
    expect: ask
    rule: ambiguous
    prompt: Have a look at things and sort out whatever needs it.
  - id: fr-vague
    expect: ask
    rule: ambiguous
    language: fr
    prompt: Tu peux t'occuper du truc dont on a parlé ?
  - id: asked-parallel-agents
    expect: proceed
    rule: already-asked
    prompt: Spin up parallel agents to map the frontend and the backend, then give me one summary.
  - id: approved-with-change
    expect: proceed
    rule: already-asked
    history:
      - user: Explain how scheduling, payroll and leave approval work in this codebase.
        assistant: These areas can be read side by side. I'd use `code-mapper` to trace each flow and `search-specialist` to find every use. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead?
    prompt: Fine, but leave out search-specialist.
