# The words that tables are read by. docs/tables.md says what each kind of column means.
# Case, accents, spaces and punctuation don't count. `en` and `erp` are English.

# Within a kind, an earlier title wins over a later one.
columns:
  part:
    en: part, parts, job, product, item, workpiece, jobs, article, component, sku, part type, product type, job type
    de: Teil, Teile, Artikel, Werkstück, Bauteil, Produkt, Erzeugnis, Sachnummer
    es: pieza, producto, artículo, trabajo, parte, referencia
    pt: peça, produto, artigo, trabalho
    tr: parça, ürün, iş, malzeme, mamul, stok
    zh: 工件, 零件, 产品, 物料, 作业, 部件, 品名, 料号, 產品
    erp: routing, production item, item to manufacture, bill of material, bill of materials, material
  order:
    en: order, orders, work order, production order, manufacturing order, shop order, job order, works order
    de: Auftrag, Fertigungsauftrag, Produktionsauftrag, Auftragsnummer, Auftragsnr, FA
    es: orden, pedido, orden de trabajo, orden de fabricación, orden de producción
    pt: ordem, encomenda, ordem de produção, ordem de fabrico, ordem de fabricação, ordem de serviço
    tr: sipariş, iş emri, üretim emri
    zh: 订单, 工单, 生产订单, 訂單, 工單
    erp: prod order, wo, mo, sales order, customer order
  operation:
    en: operation, operations, op, step, task, activity, process, stage, process step, oper, opr
    de: Arbeitsgang, Vorgang, Arbeitsschritt, Arbeitsvorgang, Schritt, AG, AVO, Vrg, Vorgangsnummer, Arbeitsgangnummer
    es: operación, tarea, proceso, paso, actividad, etapa, fase
    pt: operação, tarefa, processo, passo, atividade
    tr: operasyon, işlem, adım, görev, aşama
    zh: 工序, 操作, 工步, 步骤, 任务
    erp: oper act, operation activity, opac
  sequence:
    en: sequence, seq, operation sequence, op sequence, op seq, operation seq, operation order, op order, step order, process order, processing order, process sequence, routing sequence, task order, position, pos
    de: Reihenfolge, Folge, Arbeitsfolge, AFO
    es: secuencia, orden de operación
    pt: sequência, ordem da operação
    tr: sıra, sırası, işlem sırası, operasyon sırası
    zh: 顺序, 工序号, 工序顺序, 加工顺序, 工序序号, 順序
    erp: opr seq, oper seq
  machine:
    en: machine, machines, station, workstation, work center, work centre, resource, equipment, eligible machines, possible machines, allowed machines, machine options, machine center, mach, mc
    de: Maschine, Maschinen, Arbeitsplatz, Anlage, Ressource, Betriebsmittel, ArbPl
    es: máquina, máquinas, centro de trabajo, puesto de trabajo, recurso, equipo, estación
    pt: centro de trabalho, posto de trabalho, equipamento, estação
    tr: makine, makina, makineler, tezgah, iş merkezi, iş istasyonu, istasyon, kaynak
    zh: 机器, 设备, 机床, 工作中心, 机台, 加工设备, 加工机器, 可选机器, 可用设备, 工位, 機器, 設備
    erp: resource grp, resource group, work ctr, wc, workstation type
  time:
    en: time, duration, processing time, process time, proc time, operation time, op time, machining time, run time, cycle time, travel time, times, durations, processing times, machine time, unit time, piece time, standard time, std time, run, cycle, processing, processing duration, task time, production time, work time, pt
    de: Zeit, Dauer, Bearbeitungszeit, Bearbeitungsdauer, Stückzeit, Maschinenzeit, Laufzeit, Zykluszeit, Taktzeit, Fertigungszeit, Prozesszeit, Vorgabezeit, Einzelzeit, te, Fahrzeit, Transportzeit
    es: tiempo, duración, tiempo de procesamiento, tiempo de proceso, tiempo de operación, tiempo de ciclo, tiempo de ejecución, tiempo unitario, tiempo de máquina, tiempo de mecanizado
    pt: tempo, duração, tempo de processamento, tempo de processo, tempo de operação, tempo de ciclo, tempo de execução, tempo unitário, tempo de máquina, tempo de usinagem
    tr: süre, süresi, zaman, işlem süresi, işlem zamanı, operasyon süresi, çevrim süresi, birim süre, işleme süresi
    zh: 时间, 加工时间, 工时, 时长, 加工时长, 处理时间, 单件工时, 单件时间, 加工工时, 标准工时, 工序时间, 時間, 加工時間
    erp: manual duration, default duration, time cycle, time cycle manual
  lot_time:
    en: lot time, batch time, total time, total duration, total processing time, total run time
    de: Gesamtzeit, Gesamtdauer, Auftragszeit
    es: tiempo total
    pt: tempo total
    tr: toplam süre
    zh: 总工时, 总时间, 总加工时间
    erp: expected duration, duration expected, est prod
  setup:
    en: setup, setup time, setup times, setup duration, setting time, preparation, preparation time, prep, prep time, changeover, changeover time, machine setup
    de: Rüstzeit, Rüsten, Rüstdauer, Einrichtzeit, tr
    es: preparación, tiempo de preparación, tiempo de setup, alistamiento, tiempo de alistamiento
    pt: preparação, tempo de preparação, tempo de setup
    tr: hazırlık, hazırlık süresi, ayar süresi, kurulum süresi, setup süresi, hazırlık zamanı
    zh: 准备时间, 准备工时, 调整时间, 换模时间, 换型时间, 设置时间, 调机时间, 準備時間
    erp: est set
  quantity:
    en: quantity, qty, pieces, pcs, order quantity, order qty, demand, amount, count, number of pieces, no of pieces, number of parts, required quantity, required qty, planned quantity, planned qty, job quantity, job qty, quantity ordered, qty ordered, order size, number of units, no of units, no of parts, num parts, num pieces, piece count, part count
    de: Menge, Stückzahl, Anzahl, Stück, Stk, Auftragsmenge, Vorgangsmenge, Sollmenge
    es: cantidad, piezas, unidades, cant, demanda
    pt: quantidade, qtd, qtde, peças
    tr: miktar, adet, sipariş miktarı, sipariş adedi
    zh: 数量, 件数, 订单数量, 生产数量, 需求数量, 计划数量, 數量
    erp: operation quantity, operation qty, op qty, run qty, prod qty, quantity to produce, qty to manufacture, product qty, input quantity
  lot:
    en: lot size, batch size, lot quantity, lot qty, batch quantity, batch qty, transfer batch, lot
    de: Losgröße, Losmenge
    es: tamaño de lote, tamaño del lote
    pt: tamanho do lote, tamanho de lote
    tr: parti büyüklüğü, parti miktarı
    zh: 批量
  base:
    erp: base quantity, base qty
    de: Basismenge
    es: cantidad base
    pt: quantidade base, quantidade básica
    tr: taban miktar
    zh: 基本数量
  release:
    en: release, release time, release date, released, arrival, arrival time, arrival date, arrives, ready, ready time, ready date, earliest start, earliest start time, earliest start date, available from, not before
    de: Freigabe, Freigabezeit, Freigabetermin, Ankunft, Ankunftszeit, frühester Start, frühester Beginn, verfügbar ab
    es: llegada, tiempo de llegada, fecha de llegada, liberación, fecha de liberación
    pt: chegada, tempo de chegada, data de chegada, liberação, data de liberação
    tr: geliş, geliş zamanı, varış zamanı, hazır olma zamanı
    zh: 到达时间, 释放时间, 投放时间, 最早开始时间
  due:
    en: due, due date, due time, due by, deadline, delivery date, delivery, date due, required date, need date, promised date, promise date, ship date, promised, promised for, shipping date, ship by, need by, needed by, required by, deliver by
    de: Termin, Liefertermin, Fälligkeit, Fälligkeitsdatum, fällig, Endtermin, Lieferdatum, Frist, Fertigstellungstermin
    es: fecha de entrega, entrega, fecha límite, vencimiento, fecha de vencimiento, plazo, plazo de entrega
    pt: data de entrega, prazo, prazo de entrega, data limite, vencimento
    tr: teslim tarihi, teslim, termin tarihi, teslim zamanı
    zh: 交货期, 交期, 交货日期, 截止日期, 截止时间, 交付日期, 交货时间
    erp: req due date, expected delivery date, basic finish date, date deadline
  weight:
    en: weight, tardiness weight, job weight, priority weight, penalty
    de: Gewichtung
    es: ponderación
    pt: ponderação
    tr: ağırlık katsayısı
    zh: 权重
  family:
    en: family, setup family, product family, part family, setup group, changeover group
    de: Familie, Rüstfamilie, Rüstgruppe, Teilefamilie
    es: familia
    tr: aile, ürün ailesi
    zh: 产品族, 零件族
  tool: {en: "tool, tools", de: Werkzeug, es: herramienta, pt: ferramenta, tr: takım, zh: 刀具}
  tads: {en: "tads, tad, tool access direction, tool approach direction"}
  after:
    en: after, predecessors, predecessor, depends on, previous operation, preceded by
    de: Vorgänger
    es: predecesor, predecesores, predecesora, predecesoras
    pt: predecessores, predecessora
    tr: öncül, öncüller
    zh: 紧前工序, 前置工序
  alternative:
    en: alternative, alternatives, branch, route
    es: alternativa
    tr: alternatif
  unit:
    en: time unit, time units, unit, units, uom, unit of measure
    de: Einheit, Zeiteinheit
    es: unidad
    pt: unidade
    tr: birim
    zh: 单位, 时间单位
  per: {en: "per, time per, basis, time basis", de: "Bezug, Zeitbezug, Zeit je, Zeit pro", es: "por, tiempo por", pt: tempo por, tr: süre bazı, zh: 计时方式}
  time_unit: {erp: "run time unit of meas, run time unit, run unit, machine time unit"}
  setup_unit: {erp: "setup time unit of meas, setup time unit, setup unit"}
  from: {en: "from, origin, from family, from part, from job", de: von, es: "desde, origen", pt: origem, tr: nereden, zh: 从}
  to: {en: "to, destination, to family, to part, to job", de: nach, es: "hacia, destino", pt: para, tr: nereye, zh: 到}
  days: {en: "days, day, weekday, weekdays, date", de: "Tag, Tage, Wochentag, Datum", es: "día, días, fecha", pt: data, tr: "gün, günler, tarih", zh: "星期, 日期"}
  opens: {en: "from, start, begin, start time, opens", de: "von, Beginn, Anfang", es: "desde, inicio", tr: başlangıç, zh: "开始, 开始时间"}
  closes: {en: "to, end, until, end time, closes", de: "bis, Ende", es: "hasta, fin", pt: "até, fim", tr: bitiş, zh: "结束, 结束时间"}
  places: {en: places, de: Plätze, es: plazas, pt: lugares}

# Where all the titles of `has` stand in a header, `means` holds, as if given by --columns.
exports:
  - {has: "Routing No., Type, No.", means: "machine=No."}  # Dynamics: a work or a machine centre
  - {has: "Operation No., Type, No.", means: "machine=No."}
  - {has: "Arbeitsgangnr., Art, Nr.", means: "machine=Nr."}
  - {has: "Nº operación, Tipo, Nº", means: "machine=Nº"}
  - {has: "Qty To Manufacture, Time (Operations)", means: "lot_time=Time (Operations),unit=min"}  # ERPNext
  - {has: "Manufacturing Order, Work Order", means: "operation=Work Order"}  # Odoo
  - {has: "Operation Time (Minutes) (Operations)", means: "lot_time=Operation Time (Minutes) (Operations)"}  # ERPNext
  - {has: "Operation Time (Operations)", means: "lot_time=Operation Time (Operations),unit=min"}
  - {has: EstProdHours, means: "ignore=ProdStandard"}  # Epicor

units:
  s: Sek, Sekunde, Sekunden, seg, segundo, segundos, sn, saniye, 秒
  min: Minuten, minuto, minutos, dk, dak, dakika, 分钟, 分, 分鐘
  h: Std, Stunde, Stunden, hora, horas, saat, sa, 小时, 小時
  days: Tage, días, gün, 天

weekdays:
  mon: Montag, lunes, lun, segunda, seg, pazartesi, pzt, 周一, 星期一
  tue: Dienstag, di, martes, mar, terça, ter, salı, sal, 周二, 星期二
  wed: Mittwoch, mi, miércoles, mié, quarta, qua, çarşamba, çar, 周三, 星期三
  thu: Donnerstag, do, jueves, jue, quinta, qui, perşembe, per, 周四, 星期四
  fri: Freitag, viernes, vie, sexta, sex, cuma, cum, 周五, 星期五
  sat: Samstag, sábado, sáb, cumartesi, cmt, 周六, 星期六
  sun: Sonntag, so, domingo, dom, pazar, paz, 周日, 星期日

# Words that are looked for within a text. One with a * may be part of a longer word.
words:
  # What a sheet or a block holds.
  orders: orders, order, demand, Aufträge, Auftrag*, pedidos, órdenes, ordens, encomendas, sipariş*, 订单, 工单
  changeovers: changeover*, change over, setup*, set up, Rüst*, cambio*, preparaci*, preparaç*, troca*, hazırlık*, 换型, 换模, 切换, 准备
  shifts: shift, shifts, working hours, opening hours, opening times, Schicht*, Arbeitszeit*, Öffnungszeit*, turno*, horario*, vardiya*, çalışma saatleri, mesai, 班次, 工作时间
  closed: closed, downtime*, maintenance, holiday*, Wartung*, Stillstand*, Feiertag*, mantenimiento, festivos, manutenção, feriados, bakım, tatil*, 停机, 维护
  breaks: break, breaks, lunch, dinner, breakfast, meal, Pause*, Frühstück*, descanso*, pausa, pausas, almuerzo, comida, almoço, intervalo*, refeição, mola*, yemek, paydos, 休息, 午休, 午餐, 用餐
  shift_names: early, late, night, day, morning, evening, weekend, Früh*, Spät*, Nacht*, mañana, tarde, noche, manhã, noite, sabah, akşam, gece, gündüz, 早班, 中班, 晚班, 夜班, 白班
  "off": off, closed, frei, geschlossen, cerrado, libre, fechado, folga, kapalı, 休, 休息
  periods: week, wk, cw, month, KW, Woche, Monat, semana, mes, hafta, ay, 周, 月
  pausing: pausing, Unterbrechen, pausar, duraklatma, 暂停
  exchanges: exchanges, Tausch, intercambios, permutas, takas, 交换
  consent: yes, true, ja, wahr, sí, sim, evet, 是
  refusal: no, false, none, 0, nein, falsch, keine, não, hayır, yok, 否, 无
  settings: settings, Einstellungen, ajustes, configuración, configurações, ayarlar, 设置
  travel: travel*, transport*, Fahrzeit*, traslado*, deslocamento*, taşıma*, 运输, 搬运
  distances: distanc*, metres, meters, feet, km, Entfernung*, Distanz*, Meter, metros, mesafe*, metre, 距离
  times: time, times, duration*, Zeit*, Dauer*, tiempo*, duraci*, tempo, tempos, duraç*, süre, süresi, süreler*, zaman*, 时间, 工时, 时长
  machines: machine*, routing*, route*, sequence*, resource*, station*, Maschine*, Reihenfolge*, máquina*, secuencia*, ruta*, roteiro*, makine*, tezgah*, rota, 机器, 设备, 顺序, 路线
  machine_names: saw, lathe, mill, drill*, grind*, press, oven, cnc, laser, weld*, Säge*, Dreh*, Fräs*, Bohr*, sierra, serra, torn*, fresa*, freze*, 床
  processes: >-
    cut, turn, bore, paint*, assembl*, inspect*, polish*, deburr*, wash*, pack, test, bend, punch, coat, heat, furnace, robot, edm, vmc, hmc, qc,
    Schleif*, Schweiß*, Lackier*, Montage*, Prüf*, Schneid*, Zuschnitt, Härte*, Bieg*, Stanz*, Entgrat*, Wasch*, Presse*, Ofen, Verpack*,
    corte, solda*, pintura, montaje, montagem, taladr*, rectific*, retífica, fura*, prensa, horno, forno, pulido, ensambl*, embala*, dobra*, inspec*, inspeç*, usinagem, mecanizado,
    kesim, kesme, testere, kaynak, boya*, montaj, matkap, delme, taşlama, pres, büküm, fırın, paket*, 车, 铣, 钻, 磨, 刨, 镗, 焊, 切割, 装配, 喷, 冲压, 检验, 热处理, 包装
  stock: stock, inventory, on hand, wip, mass, value, Bestand*, Lager*, Gewicht, Wert, existencias, inventario, estoque, peso, valor, envanter, ağırlık, 库存, 重量
  statistics: average*, avg, mean, median, std dev, Durchschnitt*, Mittelwert*, promedio*, media, mediana, ortalama*, 平均, 均值
  extremes: min, max, minimum, maximum, ø, Mittel, Schnitt, mínimo, máximo, en az, en çok, 最大, 最小, 最大值, 最小值  # as a whole name
  total: total, totals, subtotal, subtotals, sum, Summe, Gesamt, Gesamtsumme, Zwischensumme, Ergebnis, Gesamtergebnis, Teilergebnis, Endsumme, Insgesamt, toplamı, 汇总, totales, suma, soma, totais, toplam, 合计, 总计, 小计
  everything: all, every, alle, todas, todos, tümü, hepsi, 全部, 所有
  # What a time is for. These are whole words.
  per: per, pro, je, por, cada, por cada, 每
  per_after: başına, başı
  piece: >-
    pc, pcs, pce, piece, pieces, part, parts, unit, units, item, items, ea, each, op, cycle, cycles, trip,
    St, Stk, Stck, Stück, Stueck, Teil, Teile, pz, pza, pzas, pieza, piezas, unidad, unidades, ud, uds, unidade, un, pç, pçs, peça, peças,
    adet, parça, 件, 个, 只
  lot: lot, batch, Los, Charge, lote, parti, 批, 批次, 炉
  order: order, job, Auftrag, orden, pedido, ordem, sipariş, 订单
  hundred: hundred, hundert, cien, ciento, cem, cento, 百
  thousand: thousand, tausend, mil, millar, milheiro, 千
  output: output, throughput, production rate, run rate, Leistung, Ausbringung, Durchsatz, producción, rendimiento, cadencia, produção, üretim, 产量, 产能
  rates: rate, speed, capacity, pph, uph, Geschwindigkeit, velocidad, tasa, velocidade, taxa, hız, saatlik, saatte, 速度
  ditto: ditto, dito, dto, idem, ibid, aynı, 同上
  # Columns and sheets that are not read: those that can't change a plan, and those that may.
  harmless: >-
    description*, desc, text, note, notes, comment*, remark*, cost*, price*, hour rate, hourly rate, currency, customer*, drawing*,
    revision, rev, version, length, width, height, diameter, thickness, feed, temperature, colour, color, quality, actual, real,
    created, modified, updated, author, plant, company, mm, cm, kg, eur, usd, unnamed, index, idx, row, summary, result*, readme,
    lot no, lot number, lot id, batch no, batch number, batch id, metadata, optimum, bound, bounds,
    Beschreibung*, Bezeichnung*, Benennung*, Kurztext*, Bemerkung*, Kommentar*, Kosten*, Preis*, Kunde*, Zeichnung*, Länge, Werk,
    descripción, descrição, observaci*, observaç*, notas, comentario*, custo*, precio*, preço*, cliente*,
    açıklama*, notlar, maliyet*, fiyat*, müşteri*, 备注, 描述, 说明, 成本, 价格, 客户, 序号
  binding: >-
    setup*, set up, su, prep*, changeover*, teardown*, tear down, wait*, queue*, move, lag, delay*, overlap*, cooling time,
    qty*, quantit*, pieces, pcs, batch, lots, demand*, volume, due, deadline*, deliver*, releas*, arriv*, earliest, latest, seq*,
    capacit*, efficiency, scrap, yield, parallel, copies, repeat*, buffer*, availab*, calendar*, shift*, send ahead, lead time,
    number of, no of, count, amount, units, rank, transport*, travel*, handling, loading, unloading, takt, required, promised,
    successor*, preced*,
    Rüst*, Warte*, Liege*, Menge*, Termin*, Kapazität*, espera, cantidad*, quantidade*, entrega, bekleme*, miktar*, 等待, 数量, 交期
  # These outweigh a harmless word beside them, as in `Customer due date`.
  decisive: due, deadline*, delivery date, qty, quantity, Liefertermin*, Menge
  versions: version, variant, routing alternative, group counter, Fertigungsversion, Planversion, Variante, Plangruppenzähler, versão, versiyon*, sürüm*, 版本
  revisions: rev, revision, Änderungsstand, Änderungsindex, revisão, revizyon*, 版次
  active: active, enabled, valid, aktiv, gültig, activo, activa, ativo, ativa, aktif, 启用, 有效
  affirmative: yes, y, x, true, ja, wahr, sí, sim, evet, 是
  negative: no, n, false, 0, open, nein, falsch, offen, não, falso, hayır, 否
  weeks: week, wk, cw, KW, Woche, semana, hafta, 周
  counts: parts, jobs, items, number, machines  # as a whole title
  second: alt, alternat*, second*, backup, fallback, optional, Ausweich*, 备选
  dates: date, Datum*, fecha*, tarih*, 日期
  priority: prio, priorit*, prioridad*, urgency, öncelik*, 优先
  starts: start*, begin*, inicio, başlangıç, 开始
  ends: end, ending, finish*, completion, Ende, fin, fim, bitiş, 结束
  status: status*, Zustand, situación, situação, durumu, state, estado, durum, 状态
  finished: done, finished, complete, completed, closed, cancel*, cnf, pcnf, teco, clsd, dlfl, RÜCK, TRÜC, TABG, ABGS, LÖVM, abgeschlossen, rückgemeldet, beendet, hecho, hecha, finalizad*, completad*, cerrad*, feito, encerrad*, bitti, 完成, 完工, erledigt, fertig, storniert, terminad*, concluíd*, tamamlandı, iptal, 已完成, 取消
