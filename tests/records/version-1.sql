-- Records as version 1 stored them. Every later release must open this file as it is.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE events (
        id INTEGER PRIMARY KEY,
        at_ms INTEGER NOT NULL,
        kind TEXT NOT NULL,
        subject TEXT NOT NULL,
        detail TEXT NOT NULL,
        settings_version TEXT NOT NULL,
        source TEXT NOT NULL
    );
INSERT INTO "events" VALUES(1,1782655740000,'change','cream','+text: L8','v1','text: L8
');
INSERT INTO "events" VALUES(2,1782655743000,'fault','rejects_in_a_row','2 rejects in a row','','');
INSERT INTO "events" VALUES(3,1782655749000,'reset','the page','','','');
CREATE TABLE products (
        id INTEGER PRIMARY KEY,
        at_ms INTEGER NOT NULL,
        number INTEGER NOT NULL,
        passed INTEGER NOT NULL,
        reasons TEXT NOT NULL,
        sentences TEXT NOT NULL,
        marks TEXT NOT NULL,
        quality REAL,
        expected TEXT NOT NULL,
        lot TEXT NOT NULL,
        job TEXT NOT NULL,
        settings_version TEXT NOT NULL,
        count INTEGER NOT NULL,
        shadow INTEGER NOT NULL,
        pictured INTEGER NOT NULL
    );
INSERT INTO "products" VALUES(1,1782655741000,1,1,'','','',0.9,'L8','8','cream','v1',0,0,0);
INSERT INTO "products" VALUES(2,1782655742000,2,0,'wrong_character','line 1, character 2: expected 8, reads as 3','[[[10.0, 10.0], [30.0, 10.0], [30.0, 50.0], [10.0, 50.0]]]',0.2,'L8','8','cream','v1',0,0,0);
INSERT INTO "products" VALUES(3,1782655743000,3,0,'lost_frame','not inspected: lost frame','',NULL,'L8','8','cream','v1',0,0,0);
CREATE INDEX products_by_time ON products (at_ms);
CREATE INDEX products_by_lot ON products (lot, at_ms);
CREATE INDEX events_by_time ON events (at_ms);
COMMIT;
