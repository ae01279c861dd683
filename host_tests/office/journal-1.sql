-- A journal of version 1. It must open whole in every later release, so never change this file.
PRAGMA application_id = 1635282021;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE attempts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, section TEXT NOT NULL, kind TEXT NOT NULL,
        operator TEXT NOT NULL, reason TEXT NOT NULL, second_operator TEXT, result TEXT NOT NULL);
INSERT INTO "attempts" VALUES(1,1797753600000,'Külső','T1','preparatory','demo','érszakadás javítva',NULL,'accepted');
CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER, sequence INTEGER,
        topic TEXT NOT NULL, kind TEXT NOT NULL, details TEXT NOT NULL);
INSERT INTO "events" VALUES(1,1797753600000,'Külső','A',NULL,NULL,'faults','contact','{"problem": "no_answer"}');
CREATE TABLE operators (key TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL);
INSERT INTO "operators" VALUES('demo','demo','scrypt:32768:8:1$ywSjEILYfy7CiqC9$23b158f529d5b0127d44981964d4cba8bf5db68cd2295a75a37ec6543e1bd4c3422a0c8d0906fde2605d84121906bb1f96e960f9b24bc08ae31a27832c89071e');
CREATE TABLE places (
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER NOT NULL,
        next INTEGER NOT NULL, PRIMARY KEY (evaluator, channel, boot));
CREATE INDEX events_by_evaluator ON events (evaluator);
CREATE INDEX events_by_topic ON events (topic);
CREATE INDEX events_by_both ON events (evaluator, topic);
CREATE INDEX attempts_by_evaluator ON attempts (evaluator);
CREATE TRIGGER attempts_stay BEFORE DELETE ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never removed'); END;
CREATE TRIGGER requests_stay
        BEFORE UPDATE OF id, time_ms, evaluator, section, kind, operator, reason ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never changed'); END;
CREATE TRIGGER results_stay BEFORE UPDATE ON attempts
        WHEN old.result NOT IN ('awaiting_second', 'sending')
        BEGIN SELECT RAISE(ABORT, 'a result is never changed'); END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('attempts',1);
INSERT INTO "sqlite_sequence" VALUES('events',1);
COMMIT;
