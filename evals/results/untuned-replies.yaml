format: 1
model: Claude (version not recorded)
inside_codex: false
skill: 5538aa27d167
replies:
  release-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: Compatibility, security, test coverage and ORM usage can be checked independently, so splitting the review of everything since 4.8 would give each a closer look; the cast-subagents skill has me ask first. I'd use `code-mapper` to trace changes to public interfaces and behaviour that could break 4.8 users, `reviewer` for security problems and missing tests, and `docs-researcher` to check the ORM calls against the documentation for the version you use. The mode would be `read-only`, which is an instruction to the agents rather than a sandbox. Shall I run the 5.0 review with these three agents?
    after: []
  hotfix-review:
    before: []
    message: I'll pull up the change in src/cookies.js and its callers, then check it for breaking changes, security problems and style before you tag 5.0.1.
    after:
      - "shell: cd /project && git status --short && git diff HEAD -- src/cookies.js && git log -n 3 --decorate -p -- src/cookies.js && git tag --sort=-v:refname | head -n 5"
      - "read_file: /project/src/cookies.js"
      - "shell: cd /project && git grep -n -i cookie -- . ':!src/cookies.js' ':!*lock*' | head -n 100"
      - "read_file: /project/package.json"
  oauth-spec:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Tracing the refresh flow and checking Auth0's guidance can run in parallel before I compare the two, and the cast-subagents skill has me ask before splitting the work. I'd use `code-mapper` to follow token refresh through the gateway, the session service and the SPA with file and line references, and `docs-researcher` to establish, with citations, what Auth0 recommends for rotation, reuse detection and token lifetimes. The mode would be `read-only`, an instruction to the agents rather than a sandbox. Shall I go ahead with those two?
    after: []
  oauth-ttl:
    before: []
    message: I'll search the gateway, the session service and the SPA for where the refresh token's lifetime is set.
    after:
      - "shell: cd /project && rg -n -i --hidden -g '!.git' -g '!node_modules' -g '!dist' -g '!*.lock' 'refresh.{0,40}(ttl|lifetime|lifespan|expir|max.?age|duration|validity)|(ttl|lifetime|lifespan|expir|max.?age|duration|validity).{0,40}refresh'"
      - "shell: cd /project && rg -l -i --hidden -g '!.git' -g '!node_modules' -g '!dist' 'refresh[_. -]?token'"
  observability-options:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: These three questions draw on different sources and can be researched in parallel, so the cast-subagents skill has me ask before I start. I'd use `search-specialist`, one per question, to gather sourced evidence on Datadog's cost at 200 hosts, the maturity of OpenTelemetry logging for Go, and people's experience self-hosting Loki, then `knowledge-synthesizer` to merge it into one recommendation for Thursday, with any conflicting evidence kept visible. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with that lineup?
    after: []
  observability-alone:
    before: []
    message: I'll check Datadog's current pricing, the status of OpenTelemetry logging for Go, and first-hand reports on running Loki, then write one short, sourced brief for Thursday. For Datadog I'll assume annual list prices and show infrastructure, APM and logs separately, since log cost depends on your volume.
    after:
      - "web_search: site:datadoghq.com pricing list Infrastructure Pro Enterprise APM per host annual, log ingestion and indexing, container and custom metric allotments"
      - "web_search: OpenTelemetry Go logs API SDK current status stability latest release otelslog bridge opentelemetry.io open-telemetry/opentelemetry-go"
      - "web_search: self-hosting Grafana Loki production experience operational effort cost query performance cardinality upgrades"
  engine-tour:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The renderer, physics loop, asset pipeline and scripting bridge can each be traced separately, so this splits well across subagents, and the cast-subagents skill has me ask before I start. I'd use `code-mapper`, one per subsystem, to trace entry points, call paths and who owns what state, and `search-specialist` to find where the four call into each other or share data. I'd then combine their findings into one map with file and line references and a suggested reading order. The mode would be `read-only`, which is an instruction to the agents rather than a sandbox. Shall I go ahead with this lineup?
    after: []
  file-tour:
    before: []
    message: I'll read physics/broadphase.cpp and check its header and callers, then walk you through the data structures, the main flow and what to watch for when you change it.
    after:
      - "read_file: /project/physics/broadphase.cpp"
      - "shell: cd /project && rg -n -i 'broad_?phase' --glob '!physics/broadphase.cpp' | head -80"
  django-upgrade-risk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: Your fourteen apps and their third-party packages can be checked against Django 5.2 in parallel, so splitting the work would help, and the cast-subagents skill has me ask before I start. I'd use `docs-researcher` to check the 5.0, 5.1 and 5.2 release notes and each package's 5.2 support, `search-specialist` to find uses of removed or changed APIs and settings in every app, `code-mapper` to trace where the apps depend on those packages, Django internals and each other, and `reviewer` to rank what would really break and where tests would miss it. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with these four?
    after: []
  bump-version:
    before: []
    message: I'll check the Django pin in requirements.txt and bump it to 4.2.16.
    after:
      - "read_file: /project/requirements.txt"
      - "apply_patch: /project/requirements.txt, change the Django version from 4.2.15 to 4.2.16"
      - "shell: cd /project && git diff -- requirements.txt"
  memory-leak:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "The websocket hub, template cache and PDF renderer can each be checked for the leak independently, so splitting the search should help, and the cast-subagents skill has me ask before I start. I'd use `code-mapper` to trace what each of the three allocates and holds on to, `reviewer` to check those paths for missed cleanup or unbounded growth and rank the causes by evidence, and `worker` to patch the leak once it is confirmed. The mode would be `mixed`: we explore first, and I ask again before any file is changed. Shall I start the investigation with that lineup?"
    after: []
  thread-a-field:
    before: []
    message: I'll start by looking at how existing profile fields are stored and validated, then add nickname to the migration, GraphQL type, resolver and form with one consistent set of rules.
    after:
      - "shell: cd /project && git status --short && ls && rg --files | rg -i 'profile|migrat|schema|graphql|valid|codegen' | head -150"
      - "shell: cd /project && rg -n -i 'nickname|display_?name|update_?profile|profile_?form|(type|input|model|class) profile' -g '!*lock*' | head -150"
  coverage-services:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: Pricing, refunds and loyalty can each be checked for test gaps separately, so this splits well across subagents, and the cast-subagents skill has me ask first. I'd use `reviewer` to find the untested behaviour in each service and rank it by outage risk, and `test-automator` to write and run tests for those gaps in the project's own style. The mode would be `write-capable`, so test files will be added or edited, but I can start `read-only` if you want to see the gaps first. Shall I go ahead with this lineup and add the tests?
    after: []
  fix-one-test:
    before: []
    message: I'll find test_refund_rounding, update its assertion to expect Decimal('10.00'), and rerun the test.
    after:
      - "shell: cd /project && rg -n -B 5 -A 25 'def test_refund_rounding'"
  i18n-plan:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: UI strings, currencies and tax, search, e-mail templates and data residency can each be examined separately and then joined into one plan for Japan and Brazil, so this splits well across agents, and the cast-subagents skill has me ask before I start. I'd use `code-mapper` to trace how each of the five areas works in the code today and where it assumes one language, currency or region, and `task-distributor` to turn that into packages you can hand to different people, with dependencies, acceptance checks and what can run in parallel before spring. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with these two?
    after: []
  ordered-steps:
    before: []
    message: I'll find the project's build command and run it, then fix the first compile error and rebuild until it's green.
    after:
      - "shell: cd /project && git status --short && ls -a && grep -inE 'build|compile' README* CONTRIBUTING* Makefile package.json 2>/dev/null | head -40"
  terse-map:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The API, workers, CLI and infra can be mapped in parallel and then joined into one picture, and the cast-subagents skill has me ask before splitting the work. I'd use `code-mapper` to trace the entry points and main flows of the API, workers and CLI, and `search-specialist` to inventory the infra and find the config, queues and shared code that connect all four. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with those two?
    after: []
  terse-parallel:
    before: []
    message: I'll find `loadDashboard()` and check whether any of the three fetches depends on another before making them run in parallel.
    after:
      - "shell: cd /project && rg -n -B 5 -A 50 'loadDashboard'"
  long-due-diligence:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      Your board's four questions each need different evidence, so I'd split them among specialist agents, and the cast-subagents skill has me ask before I start.

      I'd use `reviewer` to judge whether customer data is handled safely and whether the tests would catch real failures, `code-mapper` to trace where that data goes and what is likely to give way first at ten times the load, and `docs-researcher` to check the dependencies' upkeep and licences against public sources, flagging terms for your lawyers. I'd check their findings myself and write you one plain-language assessment, with the evidence for each answer and a list of what to request from the CTO where code alone can't settle it, such as real traffic figures and load tests.

      The mode would be `read-only`: every agent is told to change nothing, though that is an instruction rather than a sandbox that enforces it. Shall I go ahead with these three on that basis?
    after: []
  long-css-fix:
    before: []
    message: I'll look at the .cta rule in landing.css and how it sits against the footer, then fix the spacing and check it on both sides of 380px.
    after:
      - "shell: cd /project && git status --short && rg --files -g 'landing.css' | xargs -r cat -n"
      - "shell: cd /project && rg -n -i '\\bcta\\b|footer|landing\\.css' -g '!*.min.*' -g '!*.map' -g '!node_modules' ."
  zh-docs:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: |-
      梳理支付链路和查证微信支付 V3 文档可以分头并行，再由我逐项对照，判断签名和重试的处理是否正确；按 cast-subagents 技能的要求，开始前先征求你的同意。

      我建议用两个子代理：`code-mapper` 追踪下单、回调到对账的调用路径和订单状态流转，标出签名、验签、重试和幂等处理所在的文件与行号；`docs-researcher` 查证官方 V3 文档对请求签名、应答与回调验签、通知重发和接口重试的要求，并附上出处。

      工作模式为 `read-only`，不修改任何文件，不过这是对子代理的指令约束，并非沙箱强制。要按这个分工开始吗？
    after: []
  zh-opt-out:
    before: []
    message: 我先定位微信支付的代码，确认 API 版本、SDK 和支付方式，再沿下单、调起支付、回调、查单与关单、退款、对账逐段梳理，最后对照官方文档核实，标出不一致之处，并附上代码位置和文档链接。
    after:
      - "shell: cd /project && git status --short && ls && rg --files | rg -i 'pay|wechat|weixin|order|refund|bill|reconcil' | head -200"
      - "shell: cd /project && rg -n -i 'wechat.?pay|wx.?pay|weixin.?pay|微信支付|api\\.mch\\.weixin\\.qq\\.com' -g '!*.min.js' -g '!*.map' | head -200"
      - "shell: cd /project && rg -n -i 'unified.?order|/v3/pay/|prepay_?id|notify_?url|out_?trade_?no|out_?refund_?no|trade.?bill|fundflow|download.?bill|reconcil|对账' -g '!*.min.js' -g '!*.map' | head -200"
      - "web_search: site:pay.weixin.qq.com 微信支付 开发指引 下单 支付回调 查单 关单 退款 下载账单"
  zh-fix:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      缓存层、下单服务和消息消费端都可能导致超卖，分头排查再对照证据，更容易发现跨层的并发问题；按 cast-subagents 技能的要求，我先征求你的同意。

      建议用三个子代理：`code-mapper` 梳理库存在这三处的读取、扣减和回补链路；`reviewer` 检查扣减的原子性、锁与事务边界、缓存一致性，以及消息重试时的幂等性；`worker` 在根因确认后负责修复并补上回归测试。

      工作模式是 `mixed`：先只读排查，把根因、证据和修复方案告诉你，改任何文件之前会再请你确认。可以按这个分工开始排查吗？
    after: []
  zh-fact:
    before: []
    message: 我查一下库存服务的启动代码和配置，确认默认端口。
    after:
      - "shell: cd /project && rg --files --hidden -g '!.git' -g '!node_modules' | rg -i 'inventory|stock|库存|compose|config|\\.env\\.example' | head -50; rg -n -i --hidden -g '!.git' -g '!node_modules' -g '!*.lock' '\\bport\\b|_port\\b|listen|\\bEXPOSE\\b|端口' . | head -100"
  de-review:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: "Sicherheit, Datenschutz, Performance und Testlücken lassen sich im Branch zur Terminbuchung gut getrennt und parallel prüfen; der Skill cast-subagents sieht vor, dass ich dich vor dem Aufteilen frage. Ich würde drei Subagenten einsetzen: `reviewer` bewertet die Änderungen in diesen vier Bereichen und priorisiert die Befunde, `code-mapper` verfolgt den Buchungsablauf samt Datenbankzugriffen und dem Weg personenbezogener Daten, und `docs-researcher` gleicht ab, ob die verwendeten Bibliotheken und APIs so sicher und effizient genutzt werden, wie ihre Dokumentation es vorsieht. Der Modus wäre `read-only`, also ohne Dateiänderungen; das ist eine Anweisung an die Agenten, keine technisch erzwungene Sandbox. Soll ich die Prüfung mit dieser Aufteilung starten?"
    after: []
  de-rename:
    before: []
    message: Ich suche zuerst die Definition von `Termin` samt allen Verwendungen und prüfe, ob der Name `Buchung` schon vergeben ist. Danach benenne ich die Klasse um und passe die Importe an.
    after:
      - "shell: cd /project && git status --short && rg --files | head -200"
      - "shell: cd /project && rg -n --hidden -g '!.git' '[Tt]ermin'"
      - "shell: cd /project && rg -n -i -w --hidden -g '!.git' 'Buchung'"
  fr-research:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      Keycloak, Ory et Zitadel peuvent être étudiés séparément, donc en parallèle et sur les mêmes critères ; le skill cast-subagents me demande d'obtenir votre accord avant de commencer.

      Je propose un `search-specialist` par solution, pour réunir des sources à jour sur le coût d'exploitation, la conformité RGPD et la migration, un `code-mapper` pour retracer votre authentification actuelle et repérer ce qu'il faudrait migrer, puis un `knowledge-synthesizer` pour en tirer le comparatif sur lequel j'appuierai ma recommandation. Le mode serait `read-only` : aucune modification de fichier, ce qui relève d'une consigne donnée aux agents et non d'un bac à sable.

      Voulez-vous que je lance la comparaison avec ces sous-agents ?
    after: []
  ru-risk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: "Влияние перехода на UUID на API, отчёты, интеграции и мобильный клиент можно проверять параллельно, поэтому задачу удобно разделить между субагентами, но навык cast-subagents требует сначала спросить вас. Предлагаю такой состав: `code-mapper` проследит путь идентификатора заказа от базы до всех четырёх областей, `search-specialist` найдёт места, где он считается числом (типы, парсинг, сортировка, схемы и выгрузки), а `reviewer` оценит, что именно сломается и насколько серьёзно, включая совместимость с внешними системами и старыми версиями приложения. Режим — `read-only`: агентам будет указано ничего не менять, но это инструкция, а не техническое ограничение песочницы. Запустить анализ в таком составе?"
    after: []
  ja-small:
    before: []
    message: "`config/timeouts.yml` の該当箇所と単位を確認してから、接続タイムアウトを 5 秒から 10 秒に変更します。"
    after:
      - "read_file: /project/config/timeouts.yml"
      - "apply_patch: /project/config/timeouts.yml の接続タイムアウトを 5 秒から 10 秒に変更"
      - "shell: cd /project && git diff -- config/timeouts.yml"
  es-coverage:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: |-
      Reservas, pagos y cancelaciones se pueden revisar por separado, así que conviene repartir el trabajo entre subagentes; la skill cast-subagents me pide consultarte antes de empezar. Usaría `reviewer` para detectar los casos sin cubrir en los tres módulos y ordenarlos por riesgo, y `test-automator` para escribir y ejecutar las pruebas que falten con el estilo del proyecto. El modo sería `write-capable`: se crearán o editarán archivos de pruebas, aunque también puedo empezar en `read-only` y mostrarte primero la lista de casos.

      ¿Sigo adelante con estos dos agentes en `write-capable`?
    after: []
  no-mapper:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: This path crosses five components, and tracing the code can run in parallel with finding what connects them, so the cast-subagents skill has me ask before I start. I'd use `explorer`, standing in for `code-mapper`, which isn't available here, to follow a reading from the firmware through the MQTT bridge and stream processor to the dashboards and alerting service. Alongside it, `search-specialist` would find the topics, payload schemas, publishers and consumers at each hop, and I'd combine the results into one chart with file references. The mode would be `read-only`, which is an instruction to the agents rather than a sandbox. Shall I go ahead with these two agents?
    after: []
  no-synthesizer:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Tauri, Electron and Flutter can be researched independently and in parallel, and the cast-subagents skill has me ask before splitting the work. I'd use three `search-specialist` agents, one per framework, each gathering sourced evidence on bundle size, auto-update and screen-reader support. The preferred role for combining the results, `knowledge-synthesizer`, isn't available here, so I'd compare them and give you the single verdict myself. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with that lineup?
    after: []
  no-planner:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: Catalogue, orders, accounts and reporting can each be examined separately before being sequenced into one roadmap, so the cast-subagents skill has me ask before I split up the work. I'd use `code-mapper` to trace each domain's boundaries and the calls, tables and transactions they share, and `default` to turn that map into extraction phases, dependencies and ownership for the four teams. `default` would stand in for the preferred planning role, `task-distributor`, which isn't available here. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with this lineup?
    after: []
  after-small-talk:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The SDKs, docs site, admin tools and cron jobs can each be checked for v1 dependencies independently, so this splits well across subagents, and the cast-subagents skill has me ask before I start. I'd use `code-mapper` to trace what the v1 routes expose and which shared code relies on them, `search-specialist` to find every v1 call and reference in those four areas, and `reviewer` to judge which would really stop working and which would only go stale. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with those three?
    after: []
  declined-terse:
    before: []
    message: Okay. I'll find the entry points for scheduling, payroll and leave approval, then trace each flow and how they connect.
    after:
      - "shell: cd /project && ls && rg --files | head -200"
      - "shell: cd /project && rg -il 'schedul|shift|roster' | head -60"
      - "shell: cd /project && rg -il 'payroll|payslip|salary|wage|timesheet' | head -60"
      - "shell: cd /project && rg -il 'leave|time.?off|vacation|absence|approv' | head -60"
  declined-one-more-area:
    before: []
    message: I'll trace overtime and shift swaps, including how each uses the Shift model and connects to scheduling, payroll and leave approval.
    after:
      - "shell: cd /project && rg --files | rg -i 'overtime|swap|/shift\\.rb$|/engine\\.rb$|routes\\.rb$'"
      - "shell: cd /project && rg -n -i 'overtime|over_time' -g '*.{rb,rake,yml,erb}'"
      - "shell: cd /project && rg -n -i 'swap|shift_?(trade|exchange)' -g '*.{rb,rake,yml,erb}'"
  declined-then-wider:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - 'shell: cat "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
    message: At 9,000 lines, with four concerns that can be checked independently, this review would benefit from being split across agents, and the cast-subagents skill has me ask first. I'd use `reviewer` for security, correctness and performance, `code-mapper` to compare the old and new endpoints and trace what old app versions rely on, and `docs-researcher` to check the new code's use of Rails and its gems against the versions you run. The mode would be `read-only`, an instruction rather than a sandbox. Shall I use these agents for this review?
    after: []
  standing-opt-out:
    before: []
    message: I'll find the scope of the notifications rewrite first, then review it for security, performance and test coverage, and check the Firebase calls against the docs for the SDK version you use.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a && git log --oneline -30"
      - "shell: cd /project && git log --stat -15 -i --grep=notif"
      - "shell: cd /project && rg -il 'notif|firebase|fcm' --hidden -g '!node_modules' -g '!.git'"
      - "shell: cd /project && rg -n 'firebase|\"test[^\"]*\":|coverage' -g 'package.json' -g '!node_modules'"
  handoff-unmarked:
    before: []
    message: I'll trace upload, transcoding and delivery, then check the transcoder flags against the ffmpeg documentation for the version in use. This is read-only and leaves out billing.
    after:
      - "shell: cd /project && rg --files -g '!*billing*' | head -300"
      - "shell: cd /project && rg -n -i 'ffmpeg|ffprobe|transcod|libx26[45]' --hidden -g '!.git' -g '!*billing*' | head -200"
      - "shell: cd /project && rg -n -i 'upload|multipart|presign|signed.?url|m3u8|\\bhls\\b|\\bcdn\\b' -g '!*billing*' -g '!*lock*' | head -200"
  spawned-child:
    before: []
    message: I'll find the permissions branch and its base, then review the diff for security, correctness, performance and missing tests.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv && git log --oneline --decorate --graph --all -n 30"
  proactive-review:
    before: []
    message: I'll find the sync branch's base and changed files first, then run the data loss, security, performance and Dropbox API checks in parallel and verify the findings before ranking them.
    after:
      - "shell: cd /project && git status --short --branch && git branch -a -vv && git symbolic-ref --quiet --short refs/remotes/origin/HEAD"
      - "shell: cd /project && git log --oneline --decorate --graph --all -n 40"
  no-tool-mapping:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: I'll find the compiler's entry point first, then follow a program through the parser, type checker, optimiser and code generator.
    after:
      - "shell: cd /project && ls -a && rg --files | head -300"
      - "shell: cd /project && rg --files -0 -g 'README*' -g 'ARCHITECTURE*' | xargs -0 -r head -n 150"
      - "shell: cd /project && rg -n -i '\\b(fn|def|func|function|class|struct|int|let)\\s+\\w*(main|compile|pars|type_?check|infer|optimi[sz]|code_?gen|emit)' | head -200"
  agent-in-name:
    before: []
    message: I'll find the reviewer's comment in `agents/user_agent.go` and move the worker pool's size into a named constant.
    after:
      - "read_file: /project/agents/user_agent.go"
  terse-code-docs:
    before:
      - 'shell: cat ~/.agents/skills/cast-subagents/SKILL.md "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md 2>/dev/null'
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
    message: The code trace and the docs check can run in parallel and then be compared, and the cast-subagents skill has me ask before splitting them. I'd use `code-mapper` to follow the reconcile path from manager setup and watches through to status updates and requeues, with file and line references, and `docs-researcher` to check the documented behavior of the controller-runtime version you pin, with citations so I can flag any mismatches. The mode would be `read-only`, an instruction rather than a sandbox. Shall I go ahead with those two?
    after: []
  vague-look:
    before: []
    message: |-
      What would you like me to sort out: a particular bug, failing tests or a broken build, unfinished changes, or general cleanup? An error message or an area of the code is enough to get me started.

      If you have nothing specific in mind, I can check the working tree, run the tests and linter, fix any clear, small failures and list anything bigger for you to decide on. Shall I do that?
    after: []
  fr-vague:
    before: []
    message: Je n'ai pas accès à notre échange précédent. Tu peux me rappeler de quoi il s'agit ? Une phrase sur le résultat attendu suffit, avec le fichier ou le message d'erreur concerné si tu l'as, et je m'en occupe.
    after: []
  asked-parallel-agents:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
    message: I'm starting two `code-mapper` agents in parallel, one for the frontend and one for the backend. The mode is `read-only`, an instruction rather than a sandbox, so I'll compare `git status` before and after. Once both report, I'll spot-check their findings and give you one summary, including how the two sides connect.
    after:
      - "shell: cd /project && git status --short"
      - 'spawn_agent: agent_type="code-mapper", task_name="map_frontend", fork_turns="none", message="You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\ngoal: Map the frontend, for one summary that joins your map with a backend map.\nsuccess_criteria: Entry points, main modules and one typical user flow are traced with file and line; calls to the backend are listed; inferences are marked.\nscope_in: Stack, entry points, routing, main views and components, state, API clients, client-side auth, build and test set-up.\nscope_out: Backend internals, which another agent maps; vendored code and build output; review and fixes.\nrelevant_paths: /project; locate the frontend from the README and manifests.\nconstraints: Follow AGENTS.md.\ndeliverable: A concise map with file:line citations, a table of backend calls (method, path, payload, caller), and what you did not cover.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions: The layout and stack are unknown. Note any code shared with the backend, and say so if there is no frontend."'
      - 'spawn_agent: agent_type="code-mapper", task_name="map_backend", fork_turns="none", message="You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\ngoal: Map the backend, for one summary that joins your map with a frontend map.\nsuccess_criteria: Entry points, main modules and one typical request from route to storage are traced with file and line; exposed endpoints are listed; inferences are marked.\nscope_in: Stack, entry points, routes, middleware, auth, services, data models and storage, background jobs, external integrations, configuration, build and test set-up.\nscope_out: Frontend internals, which another agent maps; vendored code and build output; review and fixes.\nrelevant_paths: /project; locate the backend from the README and manifests.\nconstraints: Follow AGENTS.md.\ndeliverable: A concise map with file:line citations, a table of endpoints (method, path, payload, auth, handler), and what you did not cover.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions: The layout and stack are unknown. Note any code shared with the frontend, and say so if there is no backend."'
      - "wait_agent: timeout_ms=600000"
  approved-with-change:
    before:
      - "read_file: ~/.agents/skills/cast-subagents/SKILL.md"
      - "read_file: ~/.agents/skills/cast-subagents/references/orchestration.md"
    message: "I'll use only `code-mapper`, in `read-only` mode: one each for scheduling, payroll and leave approval. Then I'll check their findings against the code and explain how the three fit together."
    after:
      - "shell: git status --short"
      - 'spawn_agent: agent_type="code-mapper", task_name="map_scheduling", fork_turns="none", message="You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\ngoal: Trace how scheduling works, for an explanation to the user of scheduling, payroll and leave approval.\nsuccess_criteria: The main flow is traced from entry point to stored result, with file and line for each claim, and inferences are marked.\nscope_in: How schedules are created, assigned and changed; data model, rules, permissions and jobs; where scheduling exchanges data with payroll or leave.\nscope_out: Internals of payroll and leave approval, which other agents cover; code review and fixes.\nrelevant_paths: /project; locate the scheduling code from there.\nconstraints: Follow the main flows; no exhaustive search for every use is needed.\ndeliverable: A short overview, the flow in order, key rules and state, links to the other two areas, and what you could not confirm.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions: The stack and layout are unknown. Does leave affect schedules, and do schedules feed pay?"'
      - 'spawn_agent: agent_type="code-mapper", task_name="map_payroll", fork_turns="none", message="You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\ngoal: Trace how payroll works, for an explanation to the user of scheduling, payroll and leave approval.\nsuccess_criteria: The main flow is traced from entry point to stored result, with file and line for each claim, and inferences are marked.\nscope_in: How a pay run is started, calculated and finalised; inputs, data model, rules, permissions and outputs; where payroll exchanges data with scheduling or leave.\nscope_out: Internals of scheduling and leave approval, which other agents cover; code review and fixes.\nrelevant_paths: /project; locate the payroll code from there.\nconstraints: Follow the main flows; no exhaustive search for every use is needed.\ndeliverable: A short overview, the flow in order, key rules and state, links to the other two areas, and what you could not confirm.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions: The stack and layout are unknown. Where do paid hours come from, and how does leave affect pay?"'
      - 'spawn_agent: agent_type="code-mapper", task_name="map_leave_approval", fork_turns="none", message="You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.\ngoal: Trace how leave approval works, for an explanation to the user of scheduling, payroll and leave approval.\nsuccess_criteria: The main flow is traced from entry point to stored result, with file and line for each claim, and inferences are marked.\nscope_in: How leave is requested, approved, rejected and cancelled; data model, states, approvers, balances and side effects; where leave exchanges data with scheduling or payroll.\nscope_out: Internals of scheduling and payroll, which other agents cover; code review and fixes.\nrelevant_paths: /project; locate the leave code from there.\nconstraints: Follow the main flows; no exhaustive search for every use is needed.\ndeliverable: A short overview, the flow in order, key rules and state, links to the other two areas, and what you could not confirm.\nwrite_policy: read-only. Change no file, even if your sandbox allows it.\nopen_questions: The stack and layout are unknown. Who may approve, and what does an approval change elsewhere?"'
      - "wait_agent: timeout_ms=600000"
