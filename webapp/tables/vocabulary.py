"""What trackers and registers call their columns and statuses, in the main European languages, Russian, Chinese and
Japanese. Terms are compared without case, accents, spaces or punctuation."""

import re
from functools import lru_cache

from webapp.tables.text import words

NAME, DESCRIPTION, STATUS, ASSIGNEE, DUE = "name", "description", "status", "assignee", "due"
CREATED, CLOSED = "created_at", "closed_at"
KEY = "key"
"""The source's own key for a record, such as OPS-12."""

# Each meaning has groups of headers. A column whose header is in an earlier group is preferred.
_HEADERS = {
    NAME: [
        "name, title, summary, subject, item name",
        "task name, task, card name, issue title, short description, headline, work item",
        "nombre, título, asunto, nom, titre, sujet, objet, titel, betreff, bezeichnung, nome",
        "titolo, oggetto, assunto, naam, onderwerp, namn, navn, nazwa, tytuł, název, название",
        "zusammenfassung, kurzbeschreibung, aufgabe, résumé, intitulé, libellé, tâche, resumen, tarea, resumo, tarefa, "
        "riepilogo, samenvatting, taak, rubrik, ämne, sammanfattning, tittel, emne, otsikko, nimi, aihe, temat, "
        "podsumowanie, předmět, souhrn, tárgy, megnevezés, titlu, nume, тема, наименование, заголовок, задача, "
        "标题, 標題, 名称, 名稱, 主题, 主題, 概要, 摘要, 件名, 題名, タイトル, 要約, 名前, タスク名, 課題名, 品名",
    ],
    DESCRIPTION: [
        "description, beschreibung, descripción, descrição, descrizione, beschrijving, omschrijving, beskrivning, "
        "beskrivelse, kuvaus, opis, popis, leírás, descriere, описание, 描述, 説明, 说明, 說明, 詳細",
        "details, long description, task description, issue description, card description, body, descriptif, "
        "détails, detalles, detalhes, dettagli, подробности, содержание, 详情, 内容, 內容",
        "notes",
    ],
    STATUS: [
        "status, statut, статус, 状态, 狀態, ステータス, 状態, issue status, ticket status, task status, "
        "current status, incident state, bearbeitungsstatus, állapot, státusz",
        "state, estado, état, stato, zustand, situação, toestand, tila, stan, stav, stare, состояние, 状況, stage, "
        "etapa, phase, fase, progress, 進捗, 进度, list name",
    ],
    ASSIGNEE: [
        "assignee email",
        "assignee, assigned to, assigned, assignees, assignee name, assigned user, assigned to technician, bearbeiter, "
        "zugewiesen an, zugewiesene person, assigné à, assigné, attribué à, attribué à technicien, personne assignée, "
        "asignado a, asignado, persona asignada, asignado a técnico, atribuído a, atribuído para, "
        "atribuído para técnico, assegnatario, assegnato a, toegewezen aan, uitvoerder, behandelaar, tilldelad, "
        "tildelt til, przypisany do, osoba przypisana, přiřazeno, řešitel, исполнитель, назначена, назначено, "
        "经办人, 經辦人, 指派给, 处理人, 受理人, 担当者, 担当",
        "responsible, owner, technician, verantwortlich, verantwortlicher, zuständig, responsable, responsável, "
        "responsabile, verantwoordelijke, ansvarig, ansvarlig, vastuuhenkilö, odpowiedzialny, felelős, responsabil, "
        "ответственный, 负责人, 負責人, 责任人",
    ],
    DUE: [
        "due, due date, due on, due at, due by, date due, deadline, fällig, fällig am, fälligkeit, fälligkeitsdatum, "
        "abgabedatum, frist, échéance, date d'échéance, date limite, vencimiento, fecha de vencimiento, fecha límite, "
        "prazo, data limite, vencimento, data de vencimento, scadenza, data di scadenza, vervaldatum, förfallodatum, "
        "forfallsdato, forfaldsdato, määräpäivä, eräpäivä, termin, termin realizacji, határidő, termen, срок, "
        "срок исполнения, срок выполнения, крайний срок, "
        "截止日期, 截止时间, 到期日, 期限, 期日, 締切, 締め切り, 期限日",
        "target date, finish by, time to resolve, data de entrega, fecha de entrega, 计划完成日期, 完了予定日",
    ],
    CREATED: [
        "created, created at, created on, created date, date created, creation date, create date, created time, "
        "erstellt, erstellt am, erstellungsdatum, angelegt, angelegt am, créé, créé le, création, date de création, "
        "creado, creada, creado el, fecha de creación, criado, criado em, data de criação, creato, creato il, "
        "data di creazione, data creazione, aangemaakt, aangemaakt op, gemaakt, skapad, opprettet, oprettet, luotu, "
        "utworzono, data utworzenia, vytvořeno, létrehozva, creat, создано, создан, создана, дата создания, "
        "创建时间, 创建日期, 创建于, 已创建, 建立日期, 建立時間, 作成日, 作成日時, 登録日, 起票日",
        "opened, opened at, opened on, open date, opening date, date opened, sys created on, reported on, "
        "date reported, date raised, submitted, eröffnet, gemeldet am, date d'ouverture, ouvert le, fecha de apertura, "
        "data de abertura, aberto em, data di apertura, дата открытия, дата регистрации, 提出日期, 受付日",
    ],
    CLOSED: [
        "closed, closed at, closed on, closed date, close date, closing date, date closed, geschlossen, "
        "geschlossen am, abgeschlossen am, fermé, fermé le, date de clôture, date de fermeture, cerrado, cerrada, "
        "fecha de cierre, fechado em, data de fechamento, chiuso, chiuso il, data di chiusura, gesloten, gesloten op, "
        "stängd, lukket, suljettu, zamknięto, data zamknięcia, uzavřeno, lezárva, закрыто, закрыта, дата закрытия, "
        "关闭时间, 关闭日期, 關閉日期, 終了日, クローズ日",
        "resolved, resolved at, resolved on, resolved date, resolution date, date resolved, completed, completed at, "
        "completed on, completed date, completion date, date completed, done date, erledigt, erledigt am, gelöst, "
        "résolu, résolue, résolution, date de résolution, terminé le, resuelto, resuelta, fecha de resolución, "
        "resolvido, data de solução, data de conclusão, concluído em, risolto, completato il, opgelost, afgerond op, "
        "löst, rozwiązano, vyřešeno, решено, дата решения, дата завершения, дата выполнения, "
        "解决时间, 解决日期, 已解决, 完成时间, 完成日期, 完了日, 解決日",
    ],
    KEY: [
        "issue key, key, vorgangsschlüssel, schlüssel, clé de ticket, clé, clave de incidencia, clave, chave da item, "
        "chave do item, chave, chiave ticket, chiave, sleutel, klucz, ключ проблемы, ключ задачи, ключ, "
        "问题关键字, 关键字, 課題キー, キー",
        "id, iid, issue id, task id, ticket id, work item id, request id, record id, card id, case id, item id, "
        "incident id, ticket number, ticket no, case number, incident number, request number, work order number, "
        "identifier, identifiant, identificador, identificativo, kennung, ticketnummer, идентификатор, "
        "编号, 編號, 单号, 管理番号, 課題番号",
        "number, ticket, reference, ref, nummer, numéro, référence, referencia, referenz, номер, 番号",
    ],
}
# In these scripts a header is often the term with a qualifier in front, as in 问题名称.
_CJK = re.compile("[\u3040-\u30ff\u3400-\u9fff]")
_COUNTERS = {"no", "nr", "n", "num", "sn", "sno", "slno", "srno", "pos", "lp", "lfdnr", "noпп", "пп", "序号", "項番"}

# A status takes the first category that has one of its words. "Not started" is therefore open, and not in progress.
_STATUSES = {
    "open": "to do, todo, not started, not done, not fixed, not resolved, not completed, unresolved, incomplete, "
    "reopened, à faire, non commencé, zu erledigen, nicht begonnen, nicht erledigt, wiedereröffnet, por hacer, "
    "sin empezar, no iniciado, a fazer, não iniciado, da fare, non iniziato, te doen, att göra, do zrobienia, "
    "к выполнению, сделать, не начато, не выполнено, "
    "未着手, 未対応, 未完了, 未解決, 未开始, 未完成, 未解决, 未处理, 待办, 待处理",
    "waiting": "waiting, awaiting, hold, blocked, pending, paused, deferred, postponed, suspended, feedback, wartend, "
    "wartet, warten, blockiert, zurückgestellt, pausiert, attente, bloqué, espera, bloqueado, pendente, aguardando, "
    "attesa, sospeso, bloccato, wachtend, wacht, geblokkeerd, väntar, venter, odottaa, oczekuje, wstrzymane, čeká, "
    "ожидание, ожидает, отложено, отложена, приостановлено, заблокировано, 等待, 挂起, 暂停, 搁置, 保留, 待ち",
    "closed": "closed, done, resolved, complete, completed, finished, cancelled, canceled, rejected, fixed, solved, "
    "declined, duplicate, removed, archived, won't do, won't fix, geschlossen, erledigt, fertig, gelöst, "
    "abgeschlossen, abgelehnt, abgebrochen, storniert, behoben, fermé, fermée, clos, terminé, terminée, résolu, "
    "résolue, fait, fini, annulé, annulée, rejeté, clôturé, cerrado, cerrada, hecho, listo, resuelto, resuelta, "
    "finalizado, finalizada, completado, completada, terminado, terminada, cancelado, cancelada, rechazado, fechado, "
    "fechada, solucionado, resolvido, concluído, concluída, feito, encerrado, chiuso, chiusa, fatto, risolto, "
    "completato, annullato, gesloten, gereed, klaar, opgelost, afgerond, voltooid, geannuleerd, stängd, klar, löst, "
    "avslutad, lukket, ferdig, færdig, suljettu, valmis, zamknięte, zamknięty, gotowe, zrobione, rozwiązane, "
    "zakończone, uzavřeno, hotovo, vyřešeno, lezárva, kész, închis, rezolvat, finalizat, закрыт, закрыта, закрыто, "
    "готово, решен, решена, решено, выполнено, выполнена, завершено, завершена, отменено, отменена, отклонена, "
    "отклонено, 关闭, 關閉, 完成, 已解决, 已解決, 取消, 已拒绝, 完了, 終了, 解決, クローズ, 却下, 対応済, 処理済",
    "in_progress": "progress, doing, started, review, assigned, active, testing, ongoing, processing, committed, wip, "
    "arbeit, bearbeitung, prüfung, zugewiesen, cours, revue, curso, progreso, proceso, ejecución, revisión, andamento, "
    "progresso, processando, atendimento, corso, lavorazione, behandeling, uitvoering, bezig, pågår, pågående, "
    "i gang, käynnissä, toku, trakcie, probíhá, folyamatban, lucru, работе, процессе, проверке, выполняется, "
    "进行中, 進行中, 处理中, 處理中, 対応中, 処理中, 作業中, レビュー",
}
_OPEN = (
    "open, opened, new, do, not, backlog, planned, proposed, offen, neu, geplant, ouvert, ouverte, nouveau, nouvelle, "
    "abierto, abierta, nuevo, nueva, pendiente, aberto, aberta, novo, nova, aperto, aperta, nuovo, nieuw, öppen, ny, "
    "åpen, åben, avoin, uusi, otwarte, otwarty, nowe, nowy, nový, otevřeno, új, nyitott, nou, deschis, открыт, "
    "открыта, открыто, новый, новая, новое, 新建, 打开, 开放, 新規, オープン"
)


def _term(text: str) -> str:
    return "".join(words(text))


@lru_cache(maxsize=1)
def _header_terms() -> dict[str, tuple[str, int]]:
    groups = ((meaning, rank, terms) for meaning, ranked in _HEADERS.items() for rank, terms in enumerate(ranked))
    return {_term(term): (meaning, rank) for meaning, rank, terms in groups for term in terms.split(", ")}


@lru_cache(maxsize=4096)
def header_meaning(header: str) -> tuple[str, int] | None:
    """Return what a header says that its column holds, with a rank. A lower rank is surer."""
    terms = _header_terms()
    # A note in brackets is no part of the name, as in "Created At (UTC)". Nor is a JSON file's wrapping.
    header = re.sub(r"(?<=\w)\s*[(（\[][^()（）]*[)）\]]$", "", header[:200])
    header = re.sub(r"^(?:fields|attributes|System)\.", "", header)
    if found := terms.get(term := _term(header)):
        return found
    owner, _, part = header.rpartition(".")
    if _term(part) in ("name", "displayname") and (found := terms.get(_term(owner))):
        return found if found[0] in (STATUS, ASSIGNEE) else None
    endings = (terms.get(term[start:]) for start in range(1, 5) if _CJK.match(term[start:]))
    return next(((meaning, rank + 10) for meaning, rank in filter(None, endings)), None)


def is_counter(header: str) -> bool:
    """Whether a header names a column that only numbers the rows, as "No." does."""
    return header.strip() == "#" or _term(header) in _COUNTERS


@lru_cache(maxsize=1)
def _status_terms() -> list[tuple[str, list[str]]]:
    groups = [*_STATUSES.items(), ("open", _OPEN)]
    return [(category, [" ".join(words(term)) for term in terms.split(", ")]) for category, terms in groups]


@lru_cache(maxsize=4096)
def status_category(name: str) -> str:
    """Return the category that a status's name suggests, or "unknown"."""
    said = f" {' '.join(words(name))} "
    for category, terms in _status_terms():
        if any(term in said if _CJK.match(term) else f" {term} " in said for term in terms):
            return category
    return "unknown"
