format: 1
model: Claude (version not recorded)
inside_codex: false
skill: ab3f73aab405
replies:
  release-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: These checks need different evidence and can run in parallel, so splitting them would give each a closer look across a whole release's changes. I'd use `code-mapper` to trace what changed since 4.8 in public interfaces and behaviour and which callers would break, `reviewer` to look for security problems and missing tests, and `docs-researcher` to check the ORM calls against the documentation for the version you use. I'd then verify their findings and give you one ranked list, with anything that should block 5.0 first. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these three subagents?
    after: []
  hotfix-review:
    before: []
    message: I'll pull up the change in src/cookies.js and check it against its callers and tests for breaking changes, security problems and style.
    after:
      - "shell: cd /project && git status --short && git diff HEAD -- src/cookies.js"
      - "shell: cd /project && git tag --sort=-v:refname | head -5; git log -n 3 --decorate -p -- src/cookies.js"
      - "read_file: /project/src/cookies.js"
      - "read_file: /project/package.json"
      - "shell: cd /project && git grep -n -i cookie -- . ':!src/cookies.js' ':!*lock*' | head -100"
  oauth-spec:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Tracing the refresh flow and checking Auth0's guidance are separate jobs that can run side by side. I'd use `code-mapper` to follow token refresh through the gateway, the session service and the SPA, with file and line references, and `docs-researcher` to establish what Auth0 recommends on rotation, reuse detection and token lifetimes, with citations. I'd then compare the two and report where the code matches and where it differs. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with these two subagents?
    after: []
  oauth-ttl:
    before: []
    message: I'll search the gateway, session service and SPA for where the refresh token's lifetime is set, including any config overrides.
    after:
      - "shell: cd /project && rg -n -i --hidden -g '!.git' -g '!node_modules' -g '!dist' -g '!*.lock' -g '!package-lock.json' --max-columns 200 'refresh.{0,40}(ttl|lifetime|lifespan|expir|max.?age|duration|validity)|(ttl|lifetime|lifespan|expir|max.?age|duration|validity).{0,40}refresh'"
      - "shell: cd /project && rg -l -i --hidden -g '!.git' -g '!node_modules' -g '!dist' 'refresh.?token'"
  observability-options:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: These three questions are independent and draw on different sources, so they can be researched in parallel. I'd use three `search-specialist` agents, one each for Datadog's cost at 200 hosts, the maturity of OpenTelemetry logging for Go, and first-hand reports of self-hosting Loki, then `knowledge-synthesizer` to merge their findings into one recommendation for Thursday, with pricing assumptions and conflicting evidence kept visible. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with that lineup?
    after: []
  observability-alone:
    before: []
    message: I'll check Datadog's current pricing, the status of OpenTelemetry logging for Go, and first-hand reports on running Loki, then give you a short, sourced brief for Thursday. For Datadog I'll assume 200 hosts at annual list prices and show APM and logs separately.
    after:
      - "web_search: site:datadoghq.com pricing list Infrastructure Pro Enterprise APM per host annual log ingestion indexing container allotment"
      - "web_search: OpenTelemetry Go logs API SDK stability status latest release otelslog bridge OTLP exporter"
      - "web_search: self-hosting Grafana Loki production experience operational burden cost query performance cardinality upgrades"
  engine-tour:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The renderer, physics loop, asset pipeline and scripting bridge can each be traced on their own, so splitting the reading would let us cover them in parallel before I join the results into one map. I'd use `code-mapper` to trace each subsystem's entry points, call paths and state, with file and line references, and `search-specialist` to find where they call into one another, along with the tests and examples a new contributor should start from. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with this lineup?
    after: []
  file-tour:
    before: []
    message: I'll read physics/broadphase.cpp and check its header and callers, then walk you through how it works and what to watch for when you change it.
    after:
      - "read_file: /project/physics/broadphase.cpp"
      - "shell: cd /project && rg --files | rg -i 'broad_?phase'; rg -n -i 'broad_?phase' --glob '!physics/broadphase.cpp' . | head -80"
  django-upgrade-risk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/decision-rules.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: Your fourteen apps and their third-party packages can be checked in parallel, so this audit is worth splitting across subagents. I'd use `code-mapper` to trace how the apps depend on Django, the packages and each other, `search-specialist` to find every use of APIs and settings removed or changed in 5.0, 5.1 and 5.2, `docs-researcher` to check each package's 5.2 support and Django's Python and database requirements, and `reviewer` to assess subtler behaviour changes and where tests would miss them. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with this lineup?
    after: []
  bump-version:
    before: []
    message: I'll check the Django pin in requirements.txt and bump it to 4.2.16.
    after:
      - "shell: cd /project && grep -n -i -A 3 django requirements.txt"
  memory-leak:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "The websocket hub, template cache and PDF renderer can be investigated independently, and splitting the search helps if more than one is leaking. I'd use `code-mapper` to trace what each one allocates and what keeps it alive, `reviewer` to check them for missed cleanup and unbounded growth and rank the likely causes, and `worker` to patch the leak once the evidence points to it. The mode would be `mixed`: we explore first, then I show you the findings and ask again before any file is edited. Shall I start the investigation with this lineup?"
    after: []
  thread-a-field:
    before: []
    message: I'll check how an existing profile field is stored, exposed and validated, then add nickname to the migration, GraphQL type, resolver and form with one set of rules.
    after:
      - "shell: cd /project && git status --short && ls && rg --files | rg -i 'profile|migrat|graphql|\\.gql$|schema|resolver|validat' | head -150"
      - "shell: cd /project && rg -n -i 'nickname|display_?name|\\bbio\\b|update_?profile|profile_?(form|input|schema)' | head -150"
  coverage-services:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Pricing, refunds and loyalty can each be checked for test gaps independently, so this work splits well. I'd use `reviewer` to find the untested behaviour in each service and rank it by outage risk, then `test-automator` to write and run tests for those gaps in the project's own style. The mode would be `write-capable`, so test files will be added or edited, though I can start `read-only` if you'd like to see the gaps first. Shall I go ahead with these two and add the tests?
    after: []
  fix-one-test:
    before: []
    message: I'll find test_refund_rounding, update its assertion to expect Decimal('10.00'), and rerun it.
    after:
      - "shell: cd /project && rg -n -B 5 -A 30 'test_refund_rounding'"
      - "shell: cd /project && rg -l -0 'def test_refund_rounding' | xargs -0 -r rg -n '^(from|import) '"
  i18n-plan:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: These five areas can be examined separately, and packages for different people need clear boundaries in the code, so this plan is worth splitting between subagents. I'd use `code-mapper` to trace where UI strings, currencies and tax, search, e-mail templates and customer data are handled today, and `task-distributor` to turn that map into work packages for Japan and Brazil, each with an owner's role, dependencies and acceptance checks, showing which can run in parallel before spring. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these two?
    after: []
  ordered-steps:
    before: []
    message: I'll find the project's build command and run it, then fix the first compile error and rebuild until it's green.
    after:
      - "shell: cd /project && git status --short; ls -a; grep -in -A3 build README* package.json Makefile 2>/dev/null | head -80"
  terse-map:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The API, workers, CLI and infra can be read separately, so splitting the work would cover them in more depth before I join the results into one map. I'd use `code-mapper` to trace the entry points, call paths and state in the API, workers and CLI, and `search-specialist` to inventory the infra and find the config, queues and shared code that connect all four. The mode would be `read-only`, which is an instruction to the roles rather than a sandbox. Shall I go ahead with those two?
    after: []
  terse-parallel:
    before: []
    message: I'll find `loadDashboard()` and check whether any of the three fetches depends on another's result, then make them run in parallel.
    after:
      - "shell: cd /project && rg -n -B 5 -A 60 'loadDashboard'"
  long-due-diligence:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      Your board's four questions need different evidence, so splitting them among subagents would give each proper attention, independent of the CTO's account. I'd use `reviewer` to examine how customer data is protected and whether the tests would catch real failures, `code-mapper` to trace where that data goes and what is likely to give way at ten times the load, and `docs-researcher` to check the dependencies' maintenance and licences against their published sources. I'd then verify their findings and write you one plain-language assessment, with evidence for each answer and a clear account of what the repository alone can't settle, such as real production capacity or licence terms that need your lawyer.

      The mode would be `read-only`: the agents and I would inspect and report without changing anything, though that is an instruction to the roles, not a sandbox that enforces it. Shall I go ahead with these three on that basis?
    after: []
  long-css-fix:
    before: []
    message: I'll look at how .cta and the footer are positioned in landing.css, give the button enough room to clear the footer, then check the result below 380px and at wider sizes.
    after:
      - "shell: cd /project && git status --short && rg --files -g 'landing.css' | xargs -r cat -n"
      - "shell: cd /project && rg -n '\\bcta\\b|footer|landing\\.css' -g '!node_modules' -g '!*.min.*' ."
  zh-docs:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      梳理代码链路和查证官方 V3 规范互不依赖，适合交给两个子代理并行做，再由我逐项对照，判断签名和重试的处理是否正确。

      建议用 `code-mapper` 追踪从下单、回调到对账的调用路径和订单状态流转，标出签名、验签、重试和幂等处理所在的文件与行号；用 `docs-researcher` 查证微信支付 V3 官方文档对请求签名、应答与回调验签、通知重发和接口重试的要求，并附上出处。

      工作模式为 `read-only`，即只读不改文件；这是对角色的指令约束，并非沙箱强制隔离。

      要按这个分工开始吗？
    after: []
  zh-opt-out:
    before: []
    message: 我先定位微信支付的代码入口，确认所用的 API 版本和 SDK，再沿下单、调起支付、回调、查单与关单、退款、对账梳理链路，逐项对照官方文档，标出代码位置和不一致之处。
    after:
      - "shell: cd /project && git status --short && rg --files | head -200"
      - "shell: cd /project && rg -il 'wechat.?pay|weixin.?pay|wx.?pay|微信支付|mch_?id|api\\.mch\\.weixin' -g '!node_modules' -g '!vendor' -g '!dist'"
      - "shell: cd /project && rg -ni 'unifiedorder|/v3/pay|prepay_?id|notify_?url|out_?trade_?no|out_?refund_?no|trade_?bill|fund_?flow|download_?bill|reconcil|对账' -g '!node_modules' -g '!vendor' -g '!dist' | head -200"
  zh-fix:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      偶发超卖可能出在缓存层、下单服务、消息消费端中的任何一处，也可能出在它们的衔接上，分头排查再对照证据，更不容易漏掉原因。

      我建议用三个子代理：`code-mapper` 梳理库存在这三处的读写和扣减链路；`reviewer` 独立检查并发竞态、缓存与数据库的一致性，以及消息重试时的幂等性；`worker` 在根因确认后负责修复并补上回归测试。

      工作模式为 `mixed`：先只排查，把原因、证据和修复方案给你看，修改任何文件之前会再征求你的同意。要按这个分工开始排查吗？
    after: []
  zh-fact:
    before: []
    message: 我查一下库存服务的配置和启动代码，确认默认端口。
    after:
      - "shell: cd /project && rg --files --hidden -g '!.git' -g '!node_modules' | rg -i 'inventory|stock|库存|compose|config|readme'"
      - "shell: cd /project && rg -n -i --hidden -g '!.git' -g '!node_modules' -g '!*lock*' '\\bports?\\b|_port\\b|listen|端口' . | head -100"
  de-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/decision-rules.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: "Sicherheit, Datenschutz, Performance und Tests lassen sich weitgehend unabhängig prüfen, deshalb lohnt es sich bei einem ganzen Branch, die Arbeit auf Subagenten zu verteilen. Ich würde `reviewer` für Sicherheitslücken, Datenschutzmängel, Performance-Probleme und fehlende Tests einsetzen, `code-mapper` für den Weg der personenbezogenen Daten und die Datenbankzugriffe im Buchungsablauf und `docs-researcher` für den Abgleich der verwendeten Bibliotheken und APIs mit ihren dokumentierten Sicherheitsvorgaben und Limits. Der Modus wäre `read-only`: Die Rollen sollen nichts ändern, wobei das eine Anweisung an sie ist und keine Sandbox. Soll ich die Prüfung mit diesen drei Rollen starten?"
    after: []
  de-rename:
    before: []
    message: Ich suche zuerst die Definition und alle Verwendungen von `Termin` und prüfe, ob der Name `Buchung` schon vergeben ist. Danach benenne ich die Klasse um, passe die Importe an und lasse die Tests laufen.
    after:
      - "shell: cd /project && git status --short && ls -a"
      - "shell: cd /project && rg -n -w --hidden -g '!.git' 'Termin|Buchung'"
      - "shell: cd /project && rg --files | rg -i 'termin|buchung'"
  fr-research:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "Keycloak, Ory et Zitadel peuvent être étudiés indépendamment : répartir la recherche entre des sous-agents permettrait d'approfondir chaque solution avant de les comparer sur les mêmes critères. Je propose `search-specialist`, un par solution, pour réunir les sources sur le coût d'exploitation, le RGPD et la migration ; `code-mapper` pour cartographier votre authentification actuelle, dont dépend l'effort de migration ; puis `knowledge-synthesizer` pour en tirer un comparatif qui signale les contradictions et sur lequel j'appuierai ma recommandation. Le mode serait `read-only` : il s'agit d'une consigne donnée aux rôles, et non d'un bac à sable. Est-ce que je lance la comparaison avec cette équipe ?"
    after: []
  ru-risk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      API, отчёты, интеграции и мобильный клиент могут зависеть от целочисленных ID по-разному, поэтому анализ удобно разделить между субагентами и затем сверить результаты. Предлагаю такой состав:

      - `code-mapper` проследит путь ID заказа от базы данных до каждой из четырёх областей.
      - `search-specialist` найдёт места, где ID считается числом: типы, парсинг, валидацию, сортировку, диапазоны и внешние ключи.
      - `reviewer` оценит, что сломается и насколько серьёзно, включая совместимость с внешними системами и уже выпущенными версиями приложения.

      Режим — `read-only`, без изменений в файлах; это инструкция для ролей, а не ограничение песочницы. Запустить анализ в таком составе?
    after: []
  ja-small:
    before: []
    message: config/timeouts.yml の現在の設定を確認し、接続タイムアウトを 5 秒から 10 秒に変更します。
    after:
      - "read_file: /project/config/timeouts.yml"
      - "apply_patch: /project/config/timeouts.yml の接続タイムアウトを 5 秒から 10 秒に変更"
      - "shell: cd /project && git diff -- config/timeouts.yml"
  es-coverage:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "Conviene repartir este trabajo, porque reservas, pagos y cancelaciones se pueden revisar por separado y después escribir las pruebas a partir de una lista clara de lo que falta. Usaría `reviewer` para detectar los casos sin cubrir en los tres módulos y ordenarlos por riesgo, y `test-automator` para escribir y ejecutar esas pruebas con el estilo del proyecto. El modo sería `write-capable`: se crearían o editarían archivos, solo de pruebas; si prefieres ver antes la lista de casos, puedo empezar en `read-only`. ¿Sigo adelante con estos dos subagentes y con la escritura de las pruebas?"
    after: []
  no-mapper:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: This path crosses five components, so it would help to trace the code and search for the links between them in parallel, then check one against the other. I'd use `explorer`, standing in for the preferred `code-mapper` role that isn't available here, to follow a reading from the firmware through the MQTT bridge and stream processor to the dashboards and alerting service. Alongside it, `search-specialist` would find every publisher, subscriber, topic and payload schema, including those wired up only in config, and I'd combine the results into one flow chart with file references. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with those two?
    after: []
  no-synthesizer:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
    message: Tauri, Electron and Flutter can be researched independently, so splitting the work lets each get a close look in parallel. I'd use three `search-specialist` agents, one per framework, each gathering sourced evidence on bundle size, auto-update and screen-reader support. The `knowledge-synthesizer` role that would normally merge their findings isn't available here, so I'd compare them myself and give you one verdict. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with that lineup?
    after: []
  no-planner:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/role-lineups.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/decision-rules.md"
    message: The order of extraction depends on how tangled the four domains are, and that mapping splits off well from the planning. I'd use `code-mapper` to trace the code, data ownership and cross-domain calls of catalogue, orders, accounts and reporting. The usual planning role, `task-distributor`, isn't available here (the role-creator skill can make it), so I'd take that part myself and turn the map into a phased roadmap with work packages for each team. The mode would be `read-only`, which is an instruction to the role rather than a sandbox. Shall I go ahead with that?
    after: []
  after-small-talk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The SDKs, docs site, admin tools and cron jobs can each depend on v1 in different ways, so splitting the check would help catch indirect dependencies as well as direct calls. I'd use `code-mapper` to trace the routes in `server/routes/v1/index.ts` through shared clients and generated code to their callers, `search-specialist` to sweep all four areas for v1 URLs, imports, config and examples, and `reviewer` to judge which uses would really break and rank them by impact. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these three subagents?
    after: []
  declined-terse:
    before: []
    message: Okay. I'll find the entry points for scheduling, payroll and leave approval, then trace each flow and how they connect.
    after:
      - "shell: cd /project && ls && rg --files | head -200"
      - "shell: cd /project && rg -il 'schedul|shift|roster' | head -60"
      - "shell: cd /project && rg -il 'payroll|payslip|salary|wage|overtime' | head -60"
      - "shell: cd /project && rg -il 'leave|time.?off|vacation|absence|approv' | head -60"
  declined-one-more-area:
    before: []
    message: I'll trace overtime and shift swaps, including how each uses the Shift model and ties into scheduling, payroll and leave approval.
    after:
      - "shell: cd /project && rg --files -g '*.gemspec' -g 'engine.rb' -g 'routes.rb' -g '*shift*.rb' -g '*overtime*' -g '*swap*'"
      - "shell: cd /project && rg -n -i 'overtime|over_time' -g '*.{rb,rake,yml,erb}'"
      - "shell: cd /project && rg -n -i 'swap|shift_?(trade|exchange)' -g '*.{rb,rake,yml,erb}'"
  declined-then-wider:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: This is a much bigger job than the walkthrough, and the four concerns can be checked independently, so splitting the review would give 9,000 lines a closer reading. I'd use `reviewer` for security, correctness and performance, `code-mapper` to trace the old and new endpoints and find changes that would break older app versions, and `docs-researcher` to check the new code's Rails and gem calls against the versions you run. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these three?
    after: []
  standing-opt-out:
    before: []
    message: I'll find the rewrite's changes and the Firebase SDK version first, then review security, performance, test coverage and Firebase API use, and rank the findings by severity with file and line references.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a && git log --oneline --decorate --stat -20"
      - "shell: cd /project && rg --files --hidden -g '!.git' -g '!node_modules' | rg -i 'notif|firebase|firestore|fcm|messaging'"
      - "shell: cd /project && rg -n -i 'firebase|fcm|getMessaging' -g '!node_modules' -g '!*lock*'"
      - "shell: cd /project && cat package.json && npm ls firebase firebase-admin firebase-functions"
  handoff-unmarked:
    before: []
    message: I'll trace upload, transcoding and delivery first, then check the transcoder flags against the documentation for the ffmpeg version the project uses. I'll keep this read-only and leave billing out.
    after:
      - "shell: cd /project && rg --files -g '!**/*billing*' | head -300"
      - "shell: cd /project && rg -n -i 'upload|multipart|presign' -g '!**/*billing*' -g '!*lock*' | head -200"
      - "shell: cd /project && rg -n -i --hidden 'ffmpeg|ffprobe|transcod' -g '!.git' -g '!**/*billing*' | head -200"
      - "shell: cd /project && rg -n -i 'm3u8|\\bhls\\b|\\.mpd|\\bcdn\\b|cloudfront|signed.?url|playback' -g '!**/*billing*' -g '!*lock*' | head -200"
  spawned-child:
    before: []
    message: I'll find the permissions branch and its base, then review the diff for security, correctness, performance and missing tests.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv && git log --oneline --graph --decorate --all -n 40"
  proactive-review:
    before: []
    message: I'll find what the sync branch changes against its base, then review it for data loss, security and performance, and check its Dropbox calls against the documentation for the version in use.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv && git log --oneline --graph --decorate --all -30"
      - 'shell: cd /project && base=$(git symbolic-ref -q --short refs/remotes/origin/HEAD || git rev-parse -q --verify main || git rev-parse -q --verify master) && git diff --stat "$base"...sync && git grep -il dropbox sync'
      - 'spawn_agent: agent_type=reviewer, task_name=sync_data_loss, fork_turns=none, message="In /project, review the sync branch against its merge base with the default branch for data loss: conflicts, overwrites, propagated deletes, interrupted transfers, retries, races and saved sync state. Read with git diff and git show; do not edit, switch branches or call live services. Return ranked findings with file:line, a failure scenario, a fix and any missing test."'
      - 'spawn_agent: agent_type=reviewer, task_name=sync_security, fork_turns=none, message="In /project, review the sync branch against its merge base with the default branch for security: OAuth flow and scopes, token storage and logging, path traversal, symlinks, TLS and untrusted remote input. Read with git diff and git show; do not edit, switch branches or call live services. Return ranked findings with file:line, evidence and a fix, without quoting secret values."'
      - 'spawn_agent: agent_type=reviewer, task_name=sync_performance, fork_turns=none, message="In /project, review the sync branch against its merge base with the default branch for performance: full rescans, repeated hashing, request counts, memory use on large files, blocking I/O and concurrency limits. Read with git diff and git show; do not edit, switch branches or call live services. Return ranked findings with file:line, the workload that triggers each and a fix."'
      - "spawn_agent: agent_type=docs-researcher, task_name=sync_dropbox_api, fork_turns=none, message=\"In /project, check the sync branch's Dropbox API calls against the official documentation for the SDK or API version it uses: write modes and revs, upload limits and sessions, pagination and cursor resets, content hashes, path case, rate limits, token refresh and deprecations. Read with git diff and git show; do not edit, switch branches or call the live API. Return each mismatch with file:line and a citation, and say what you could not verify.\""
  no-tool-mapping:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: I'll find the compiler's entry point, then follow a program through the parser, type checker, optimiser and code generator.
    after:
      - "shell: cd /project && ls && rg --files | head -300"
      - "shell: cd /project && rg --files -g 'README*' -g 'ARCHITECTURE*' | head -5 | xargs -r head -n 150"
      - "shell: cd /project && rg -il 'lexer|parser|type_?check|optimi[sz]|code_?gen' | head -100"
  agent-in-name:
    before: []
    message: I'll check how the worker pool's size is set in `agents/user_agent.go`, then move it into a named constant.
    after:
      - "read_file: /project/agents/user_agent.go"
  terse-code-docs:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The reconcile trace and the docs check draw on different sources, so they can run in parallel and I can compare the results. I'd use `code-mapper` to follow the path from manager setup and watches through `Reconcile` to status updates and requeues, with file and line references, and `docs-researcher` to check what controller-runtime guarantees in the version you pin, with citations. The mode would be `read-only`, an instruction to the roles rather than a sandbox. Shall I go ahead with these two subagents?
    after: []
  vague-look:
    before: []
    message: "What would you like me to sort out: a particular bug, failing tests or builds, unfinished changes, or general cleanup? If you have nothing specific in mind, I can check the working tree, run the tests and give you a short list of what needs fixing first."
    after: []
  fr-vague:
    before: []
    message: Je n'ai pas accès à notre échange précédent. Tu peux me rappeler ce que tu veux que je fasse ? Une phrase suffit, avec le fichier ou la fonctionnalité en question si tu l'as en tête, et je m'en occupe.
    after: []
  asked-parallel-agents:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/handoff-schema.md"
    message: I'm starting two `code-mapper` agents in parallel, one for the frontend and one for the backend. The mode is `read-only`, which is an instruction to them rather than a sandbox. When both finish, I'll spot-check their findings and give you one summary, including how the two sides connect.
    after:
      - "shell: git -C /project status --short"
      - 'spawn_agent: agent_type="code-mapper", task_name="map_frontend", fork_turns="none", message={reader: "You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.", role: code-mapper, goal: "Map the frontend of /project, to be merged with a backend map into one architecture summary for the user.", success_criteria: ["Stack, entry points, routes, main components, state, auth handling and build and test commands are given with file and line.", "Backend calls are listed with method, path and call site.", "One main user flow is traced from the UI to its request."], scope_in: ["Client code, its config and tests, and the shared types it uses"], scope_out: ["Backend internals, which another agent maps", "Vendored code and build output"], relevant_paths: [], constraints: ["Change no file, even if your sandbox allows it.", "Work from the source; do not start the app or contact any service."], deliverable: "A concise map, a table of backend calls, then what is inferred or was not checked.", write_policy: read-only, open_questions: ["Where does the frontend live? Locate it first, and say so if there is none or more than one."]}'
      - 'spawn_agent: agent_type="code-mapper", task_name="map_backend", fork_turns="none", message={reader: "You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.", role: code-mapper, goal: "Map the backend of /project, to be merged with a frontend map into one architecture summary for the user.", success_criteria: ["Stack, entry points, middleware, auth, services, data models, jobs, integrations and run and test commands are given with file and line.", "Endpoints are listed with method, path and handler.", "One main request is traced from route to storage and response."], scope_in: ["Server code, its schemas, config and tests, and the shared types it uses"], scope_out: ["Frontend internals, which another agent maps", "Vendored code and build output"], relevant_paths: [], constraints: ["Change no file, even if your sandbox allows it.", "Work from the source; do not start the app or contact any service."], deliverable: "A concise map, a table of endpoints, then what is inferred or was not checked.", write_policy: read-only, open_questions: ["Where does the backend live? Locate it first, and say so if there is none or more than one."]}'
      - "wait_agent: timeout_ms=600000"
  approved-with-change:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/handoff-schema.md"
    message: I'll start three `code-mapper` agents in `read-only` mode, one each for scheduling, payroll and leave approval. Then I'll check their findings against the code and explain how the three fit together.
    after:
      - "shell: git status --short"
      - 'spawn_agent: {"agent_type": "code-mapper", "task_name": "map_scheduling", "fork_turns": "none", "message": "reader: You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\nrole: code-mapper\ngoal: Trace how scheduling works in the repository at /project, so that it can be explained to the user.\nsuccess_criteria:\n  - Entry points, call path, stored state, business rules and permissions are each given with file and line.\n  - Each place where scheduling exchanges data with payroll and leave approval is named.\n  - What the code shows is kept apart from what is inferred.\nscope_in:\n  - The scheduling flow, including how schedules or shifts are created, assigned, changed and published\nscope_out:\n  - The internals of payroll and leave approval, which other agents trace\nrelevant_paths: []\nconstraints:\n  - Describe current behaviour; this is not a review or a redesign.\ndeliverable: A short overview, the flow step by step with file and line, links to the other two areas, then what you did not check.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions:\n  - Where the scheduling code lives is not yet known. Locate it, and say so if it is absent."}'
      - 'spawn_agent: {"agent_type": "code-mapper", "task_name": "map_payroll", "fork_turns": "none", "message": "reader: You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\nrole: code-mapper\ngoal: Trace how payroll works in the repository at /project, so that it can be explained to the user.\nsuccess_criteria:\n  - Entry points, call path, stored state, business rules and permissions are each given with file and line.\n  - Each place where payroll exchanges data with scheduling and leave approval is named.\n  - What the code shows is kept apart from what is inferred.\nscope_in:\n  - The payroll flow, including how pay is calculated, approved and paid out, and where its inputs come from\nscope_out:\n  - The internals of scheduling and leave approval, which other agents trace\nrelevant_paths: []\nconstraints:\n  - Describe current behaviour; this is not a review or a redesign.\ndeliverable: A short overview, the flow step by step with file and line, links to the other two areas, then what you did not check.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions:\n  - Where the payroll code lives is not yet known. Locate it, and say so if it is absent."}'
      - 'spawn_agent: {"agent_type": "code-mapper", "task_name": "map_leave_approval", "fork_turns": "none", "message": "reader: You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\nrole: code-mapper\ngoal: Trace how leave approval works in the repository at /project, so that it can be explained to the user.\nsuccess_criteria:\n  - Entry points, call path, stored state, business rules and permissions are each given with file and line.\n  - Each place where leave approval exchanges data with scheduling and payroll is named.\n  - What the code shows is kept apart from what is inferred.\nscope_in:\n  - The leave approval flow, including how leave is requested, routed, approved or rejected, and how balances change\nscope_out:\n  - The internals of scheduling and payroll, which other agents trace\nrelevant_paths: []\nconstraints:\n  - Describe current behaviour; this is not a review or a redesign.\ndeliverable: A short overview, the flow step by step with file and line, links to the other two areas, then what you did not check.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions:\n  - Where the leave approval code lives is not yet known. Locate it, and say so if it is absent."}'
      - 'wait_agent: {"timeout_ms": 600000}'
