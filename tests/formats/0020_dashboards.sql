PRAGMA writable_schema=ON;
-- This pragma turns off checking of foreign keys as tables would be
-- inconsistent while restoring.  It was introduced in SQLite 3.6.19.
PRAGMA foreign_keys=OFF;

BEGIN TRANSACTION;

-- Table  fk_attempt
DROP TABLE IF EXISTS fk_attempt;
CREATE TABLE "fk_attempt" ("bucket" TEXT NOT NULL PRIMARY KEY, "tries" INTEGER NOT NULL, "expires_at" TEXT NOT NULL);
-- Triggers and indices on  fk_attempt
CREATE INDEX "fk_attempt_expires_at" ON "fk_attempt" ("expires_at");

-- Table  fk_automation
DROP TABLE IF EXISTS fk_automation;
CREATE TABLE "fk_automation" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "owner_id" INTEGER NOT NULL, "enabled" INTEGER NOT NULL, "rule" TEXT NOT NULL, "revision" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "checked_at" TEXT NOT NULL, "told_at" TEXT, "turns" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE, FOREIGN KEY ("owner_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_automation VALUES(1,'ae38c018-b883-4a4d-abc7-a41221803a77',5,'Greet',2,1,'{"on":{"event":"created","fields":[],"status":"","offset":0,"unit":"days","at":"09:00","repeat":"","start":"","weekdays":[],"day":0,"each":false},"actions":[{"kind":"set","values":{"priority":"COUNT({fd2d638f-468f-4149-9aca-9154c23e2221.a681745d-6725-4249-b82c-2231d68793e4})"},"people":[],"fields":[],"message":"","worktype":"","model":""},{"kind":"notify","values":{},"people":[],"fields":["assignee"],"message":"New: {@name}","worktype":"","model":""}],"condition":""}',1,'2026-12-24T20:20:52.499Z','2026-12-24T20:20:52.499Z','2026-12-24T20:20:52.499Z',NULL,'{}');
-- Triggers and indices on  fk_automation
CREATE UNIQUE INDEX "fk_automation_id" ON "fk_automation" ("id");

-- Table  fk_automation_date
DROP TABLE IF EXISTS fk_automation_date;
CREATE TABLE "fk_automation_date" ("automation_id" INTEGER NOT NULL, "item" INTEGER NOT NULL, "date" TEXT NOT NULL, PRIMARY KEY ("automation_id", "item"), FOREIGN KEY ("automation_id") REFERENCES "fk_automation" ("number") ON DELETE CASCADE);

-- Table  fk_automation_run
DROP TABLE IF EXISTS fk_automation_run;
CREATE TABLE "fk_automation_run" ("automation_id" INTEGER NOT NULL, "number" INTEGER NOT NULL, "at" TEXT NOT NULL, "item" INTEGER, "failure" TEXT NOT NULL, PRIMARY KEY ("automation_id", "number"), FOREIGN KEY ("automation_id") REFERENCES "fk_automation" ("number") ON DELETE CASCADE);
INSERT INTO fk_automation_run VALUES(1,1,'2026-12-24T20:20:52.547Z',7,'');

-- Table  fk_automation_task
DROP TABLE IF EXISTS fk_automation_task;
CREATE TABLE "fk_automation_task" ("number" INTEGER NOT NULL PRIMARY KEY, "in_bulk" INTEGER NOT NULL, "task" TEXT NOT NULL);
-- Triggers and indices on  fk_automation_task
CREATE INDEX "fk_automation_task_in_bulk_number" ON "fk_automation_task" ("in_bulk", "number");

-- Table  fk_calculation_basis
DROP TABLE IF EXISTS fk_calculation_basis;
CREATE TABLE "fk_calculation_basis" ("worktype_id" INTEGER NOT NULL PRIMARY KEY, "digest" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_calculation_basis VALUES(4,'71241ebc79d7fdf5b8d1e4663b2d1fe251b12b65aed3fe6de285fc13015448ab');
INSERT INTO fk_calculation_basis VALUES(5,'f731f9a1c7505696d6b49da626a6114d11e36c7f7e5f73f4e38a815d0262cc6c');

-- Table  fk_comment
DROP TABLE IF EXISTS fk_comment;
CREATE TABLE "fk_comment" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "item_id" INTEGER NOT NULL, "user_id" INTEGER, "text" TEXT NOT NULL, "created_at" TEXT NOT NULL, "edited_at" TEXT, "once" TEXT, "via" TEXT, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_comment VALUES(1,'3a3d90a8-a1ad-49aa-93a9-03b8755aa59f',4,2,'A *comment*','2026-12-24T20:20:51.836Z',NULL,NULL,NULL);
-- Triggers and indices on  fk_comment
CREATE UNIQUE INDEX "fk_comment_id" ON "fk_comment" ("id");
CREATE INDEX "fk_comment_item_id" ON "fk_comment" ("item_id");

-- Table  fk_counter
DROP TABLE IF EXISTS fk_counter;
CREATE TABLE "fk_counter" ("name" TEXT NOT NULL PRIMARY KEY, "last" INTEGER NOT NULL);
INSERT INTO fk_counter VALUES('fk_space',1);
INSERT INTO fk_counter VALUES('fk_role',3);
INSERT INTO fk_counter VALUES('fk_user',2);
INSERT INTO fk_counter VALUES('fk_log',24);
INSERT INTO fk_counter VALUES('fk_token',1);
INSERT INTO fk_counter VALUES('fk_webhook',1);
INSERT INTO fk_counter VALUES('fk_schema',5);
INSERT INTO fk_counter VALUES('fk_revision',7);
INSERT INTO fk_counter VALUES('fk_identity',35);
INSERT INTO fk_counter VALUES('fk_workbin',1);
INSERT INTO fk_counter VALUES('fk_worktype',5);
INSERT INTO fk_counter VALUES('fk_status',15);
INSERT INTO fk_counter VALUES('fk_slot',97);
INSERT INTO fk_counter VALUES('fk_item',7);
INSERT INTO fk_counter VALUES('fk_import',1);
INSERT INTO fk_counter VALUES('fk_job',2);
INSERT INTO fk_counter VALUES('fk_file',1);
INSERT INTO fk_counter VALUES('fk_comment',1);
INSERT INTO fk_counter VALUES('fk_view',2);
INSERT INTO fk_counter VALUES('fk_public_form',1);
INSERT INTO fk_counter VALUES('fk_option_list',1);
INSERT INTO fk_counter VALUES('events read by automations',18);
INSERT INTO fk_counter VALUES('fk_automation',1);
INSERT INTO fk_counter VALUES('fk_notification',1);
INSERT INTO fk_counter VALUES('events read by inbox',19);
INSERT INTO fk_counter VALUES('fk_dashboard',1);
INSERT INTO fk_counter VALUES('fk_dashboard_part',1);
INSERT INTO fk_counter VALUES('fk_delivery',1);
INSERT INTO fk_counter VALUES('events read by webhooks',19);

-- Table  fk_dashboard
DROP TABLE IF EXISTS fk_dashboard;
CREATE TABLE "fk_dashboard" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "owner_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "shared" INTEGER NOT NULL, FOREIGN KEY ("owner_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_dashboard VALUES(1,'451a7bc8-8a63-4252-85c8-9ec19cdb891c',2,'Overview',1);
-- Triggers and indices on  fk_dashboard
CREATE UNIQUE INDEX "fk_dashboard_id" ON "fk_dashboard" ("id");

-- Table  fk_dashboard_part
DROP TABLE IF EXISTS fk_dashboard_part;
CREATE TABLE "fk_dashboard_part" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "dashboard_id" INTEGER NOT NULL, "position" INTEGER NOT NULL, "display" TEXT NOT NULL, "view" INTEGER NOT NULL, "space" INTEGER NOT NULL, "name" TEXT NOT NULL, "is_for_all" INTEGER NOT NULL, FOREIGN KEY ("dashboard_id") REFERENCES "fk_dashboard" ("number") ON DELETE CASCADE);
INSERT INTO fk_dashboard_part VALUES(1,'f768b682-b91d-4597-8eb7-5ef976edc0e1',1,0,'number',2,1,'Large',1);
-- Triggers and indices on  fk_dashboard_part
CREATE INDEX "fk_dashboard_part_dashboard_id" ON "fk_dashboard_part" ("dashboard_id");
CREATE UNIQUE INDEX "fk_dashboard_part_id" ON "fk_dashboard_part" ("id");

-- Table  fk_delivery
DROP TABLE IF EXISTS fk_delivery;
CREATE TABLE "fk_delivery" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "webhook_id" INTEGER NOT NULL, "event" TEXT NOT NULL, "subject" TEXT NOT NULL, "schema" INTEGER, "body" TEXT NOT NULL, "state" TEXT NOT NULL, "due_at" TEXT, "attempts" TEXT NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("webhook_id") REFERENCES "fk_webhook" ("number") ON DELETE CASCADE);
INSERT INTO fk_delivery VALUES(1,'dfaa1d86-1600-4011-aa43-5d4334e6f39b',1,'item.trashed','#2',1,'{"type":"item.trashed","timestamp":"2026-12-24T20:20:51.465Z","actor":{"id":"15248546-0534-49af-a597-00b424d660d9","name":"Administrator"},"changed":[],"data":{"id":"01a2a9b6-ae83-7000-8000-286ca28f223f","number":2,"worktype":"57cc6363-4fdc-4190-b3c7-891d239d11a4","schema":"4a1d0a48-7b07-466f-9f1a-be38767c18f3","version":1,"revision":2,"name":"Trashed","description":null,"status":"4e2a7158-2e23-407e-a475-f3b951de4328","assignee":null,"priority":null,"due":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","values":{},"extras":{},"created_at":"2026-12-24T20:20:51.455Z","created_by":"15248546-0534-49af-a597-00b424d660d9","updated_at":"2026-12-24T20:20:51.464Z","status_since":"2026-12-24T20:20:51.455Z","closed_at":null}}','waiting','2026-12-24T20:20:52.621Z','[]','2026-12-24T20:20:52.621Z');
-- Triggers and indices on  fk_delivery
CREATE INDEX "fk_delivery_created_at" ON "fk_delivery" ("created_at");
CREATE UNIQUE INDEX "fk_delivery_id" ON "fk_delivery" ("id");
CREATE INDEX "fk_delivery_webhook_id_number" ON "fk_delivery" ("webhook_id", "number");
CREATE INDEX "fk_delivery_webhook_id_state_due_at_number" ON "fk_delivery" ("webhook_id", "state", "due_at", "number");

-- Table  fk_draft_mapping
DROP TABLE IF EXISTS fk_draft_mapping;
CREATE TABLE "fk_draft_mapping" ("schema_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, "routes" TEXT NOT NULL, PRIMARY KEY ("schema_id", "user_id"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);

-- Table  fk_edit_step
DROP TABLE IF EXISTS fk_edit_step;
CREATE TABLE "fk_edit_step" ("schema_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, "direction" TEXT NOT NULL, "position" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "document" TEXT NOT NULL, "summary" TEXT NOT NULL, PRIMARY KEY ("schema_id", "user_id", "direction", "position"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_edit_step VALUES(3,2,'undo',1,2,'{"name":"Versioned","description":"","fields":[{"aliases":[],"id":"3faf221f-3e21-4456-9464-3d8c04e55b2a","key":"text","title":"text","type":"text","extras":{}},{"aliases":[],"id":"1f9f0ec6-2cb3-4a68-8632-834aa73ab751","key":"longtext","title":"longtext","type":"longtext","extras":{}},{"aliases":[],"id":"7e07dd75-b777-4557-bfa3-8e5d1f046034","key":"richtext","title":"richtext","type":"richtext","extras":{}},{"aliases":[],"id":"d2cda7c4-015d-4528-bc1d-d61a0119487b","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]","extras":{}},{"aliases":[],"id":"a25bed66-5987-400a-abd2-f99d6a3dbd17","key":"email","title":"email","type":"email","extras":{}},{"aliases":[],"id":"cb4dd283-48a0-4e84-933b-2c36eaad45ca","key":"url","title":"url","type":"url","extras":{}},{"aliases":[],"id":"56403c4d-181b-4afa-80f6-86364c54431c","key":"integer","title":"integer","type":"integer","extras":{}},{"aliases":[],"id":"709c1ecf-643c-432a-998f-32b7800ae344","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"],"extras":{}},{"aliases":[],"id":"dd8d5a88-3cb7-4e95-b217-720b73ddf0a6","key":"checkbox","title":"checkbox","type":"checkbox","extras":{}},{"aliases":[],"id":"3798404a-9b7d-4ab5-8515-f7550e419317","key":"enum","title":"enum","type":"enum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"3acfa39c-27db-46ca-aa0e-3541a9bef935","key":"multienum","title":"multienum","type":"multienum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"56befb49-da0b-4649-adca-61921d656cae","key":"tag","title":"tag","type":"tag","extras":{}},{"aliases":[],"id":"20d24b2f-2de6-44ad-b92d-7c503a82d0ce","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}],"extras":{}},{"aliases":[],"id":"05b25bbf-53e2-4258-8d91-da130606eafe","key":"time","title":"time","type":"time","extras":{}},{"aliases":[],"id":"ca47870a-c6ff-4e77-9b07-17589603f632","key":"datetime","title":"datetime","type":"datetime","extras":{}},{"aliases":[],"id":"43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8","key":"daterange","title":"daterange","type":"daterange","extras":{}},{"aliases":[],"id":"c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d","key":"object","title":"object","type":"object","extras":{}},{"aliases":[],"id":"47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a","key":"user","title":"user","type":"user","extras":{}},{"aliases":[],"id":"9360acf7-42c4-41c6-b831-cf888dbb7e3c","key":"reference","title":"reference","type":"reference","extras":{}},{"aliases":[],"id":"aee25daa-915f-4ef0-b4c9-b4d875280535","key":"attachment","title":"attachment","type":"attachment","extras":{}},{"aliases":[],"id":"84db9371-5650-47e8-8d66-081163e3a953","key":"new","title":"new","type":"text","required":true,"extras":{}}],"enabled":true,"extras":{}}','The schema''s description changes.');

-- Table  fk_entry
DROP TABLE IF EXISTS fk_entry;
CREATE TABLE "fk_entry" ("slot" INTEGER NOT NULL, "key" BLOB NOT NULL, "item" INTEGER NOT NULL, PRIMARY KEY ("slot", "key", "item")) WITHOUT ROWID;
INSERT INTO fk_entry VALUES(1,X'6669727374',1);
INSERT INTO fk_entry VALUES(3,X'34653261373135382D326532332D343037652D613437352D663362393531646534333238',1);
INSERT INTO fk_entry VALUES(7,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',1);
INSERT INTO fk_entry VALUES(8,X'20000000000000',1);
INSERT INTO fk_entry VALUES(9,X'323032362D31322D32345432303A32303A35312E343439',1);
INSERT INTO fk_entry VALUES(10,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',1);
INSERT INTO fk_entry VALUES(11,X'323032362D31322D32345432303A32303A35312E343439',1);
INSERT INTO fk_entry VALUES(12,X'323032362D31322D32345432303A32303A35312E343439',1);
INSERT INTO fk_entry VALUES(14,X'6B657074',1);
INSERT INTO fk_entry VALUES(15,X'70756D70',3);
INSERT INTO fk_entry VALUES(17,X'39323734363330322D376234632D343863372D613661362D613133363462363430373263',3);
INSERT INTO fk_entry VALUES(21,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',3);
INSERT INTO fk_entry VALUES(22,X'20000000000000',3);
INSERT INTO fk_entry VALUES(23,X'323032362D31322D32345432303A32303A35312E363134',3);
INSERT INTO fk_entry VALUES(24,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',3);
INSERT INTO fk_entry VALUES(25,X'323032362D31322D32345432303A32303A35312E363134',3);
INSERT INTO fk_entry VALUES(26,X'323032362D31322D32345432303A32303A35312E363134',3);
INSERT INTO fk_entry VALUES(28,X'0303E731',3);
INSERT INTO fk_entry VALUES(29,X'66756C6C',4);
INSERT INTO fk_entry VALUES(29,X'7374617973206F6E2076657273696F6E20300131',5);
INSERT INTO fk_entry VALUES(31,X'32653739646664612D356637352D343566312D393363312D333563313265396439306266',5);
INSERT INTO fk_entry VALUES(31,X'65636434303435322D303163632D343562352D626664342D383037326431323431393135',4);
INSERT INTO fk_entry VALUES(32,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',4);
INSERT INTO fk_entry VALUES(35,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',4);
INSERT INTO fk_entry VALUES(35,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',5);
INSERT INTO fk_entry VALUES(36,X'20000000000000',5);
INSERT INTO fk_entry VALUES(36,X'20000000000001',4);
INSERT INTO fk_entry VALUES(37,X'323032362D31322D32345432303A32303A35312E383135',4);
INSERT INTO fk_entry VALUES(37,X'323032362D31322D32345432303A32303A35312E383530',5);
INSERT INTO fk_entry VALUES(38,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',4);
INSERT INTO fk_entry VALUES(38,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',5);
INSERT INTO fk_entry VALUES(39,X'323032362D31322D32345432303A32303A35312E383530',5);
INSERT INTO fk_entry VALUES(39,X'323032362D31322D32345432303A32303A35312E393734',4);
INSERT INTO fk_entry VALUES(40,X'323032362D31322D32345432303A32303A35312E383238',4);
INSERT INTO fk_entry VALUES(40,X'323032362D31322D32345432303A32303A35312E383530',5);
INSERT INTO fk_entry VALUES(41,X'323032362D31322D32345432303A32303A35312E383238',4);
INSERT INTO fk_entry VALUES(42,X'67726F73736520E29C9320276368616E67656427006772C3B673736520E29C9320276368616E67656427',4);
INSERT INTO fk_entry VALUES(43,X'6C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F662074686520696E6465782E206C6F6E676572207468616E2061206B6579206F66DFEA5581BDC0E06EAEC087591126CACF',4);
INSERT INTO fk_entry VALUES(44,X'2A2A626F6C642A2A',4);
INSERT INTO fk_entry VALUES(45,X'61622D30033132330041622D30313233',4);
INSERT INTO fk_entry VALUES(46,X'737570706F7274406578616D706C652E636F6D',4);
INSERT INTO fk_entry VALUES(47,X'68747470733A2F2F6578616D706C652E636F6D2F',4);
INSERT INTO fk_entry VALUES(48,X'00000000000000',4);
INSERT INTO fk_entry VALUES(49,X'0303F63132333435363738393132333435363132333435',4);
INSERT INTO fk_entry VALUES(50,X'30',4);
INSERT INTO fk_entry VALUES(51,X'61',4);
INSERT INTO fk_entry VALUES(52,X'61',4);
INSERT INTO fk_entry VALUES(52,X'622C2063',4);
INSERT INTO fk_entry VALUES(53,X'6F6E65',4);
INSERT INTO fk_entry VALUES(53,X'74776F',4);
INSERT INTO fk_entry VALUES(54,X'323032352D30312D3031',4);
INSERT INTO fk_entry VALUES(55,X'31343A33303A3030',4);
INSERT INTO fk_entry VALUES(56,X'323032352D30332D33315431343A33303A30302E303030',4);
INSERT INTO fk_entry VALUES(57,X'323032352D30332D33315431343A33303A30302E30303020323032352D30342D30315430303A30303A30302E303030',4);
INSERT INTO fk_entry VALUES(58,X'7B226E6573746564223A5B302E31302C6E756C6C5D7D',4);
INSERT INTO fk_entry VALUES(59,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',4);
INSERT INTO fk_entry VALUES(60,X'30316132613962362D616537612D373030302D383030302D313762303161353031373137',4);
INSERT INTO fk_entry VALUES(61,X'62633235356230342D616333642D343761332D386231372D343763373234646463656266',4);
INSERT INTO fk_entry VALUES(62,X'66696C6C6564',4);
INSERT INTO fk_entry VALUES(63,X'6465706F74',6);
INSERT INTO fk_entry VALUES(65,X'32376266663930302D326238382D346432312D383465322D333532366332613936383862',6);
INSERT INTO fk_entry VALUES(69,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',6);
INSERT INTO fk_entry VALUES(70,X'20000000000000',6);
INSERT INTO fk_entry VALUES(71,X'323032362D31322D32345432303A32303A35322E353132',6);
INSERT INTO fk_entry VALUES(72,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',6);
INSERT INTO fk_entry VALUES(73,X'323032362D31322D32345432303A32303A35322E353132',6);
INSERT INTO fk_entry VALUES(74,X'323032362D31322D32345432303A32303A35322E353132',6);
INSERT INTO fk_entry VALUES(76,X'30033130300030313030',6);
INSERT INTO fk_entry VALUES(77,X'73657276696365',7);
INSERT INTO fk_entry VALUES(79,X'31306466616431312D653735312D343564642D623338302D643862646566366137333962',7);
INSERT INTO fk_entry VALUES(80,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',7);
INSERT INTO fk_entry VALUES(81,X'20000000000001',7);
INSERT INTO fk_entry VALUES(83,X'39393566633132352D343264302D343633652D613161662D633330636162323164613962',7);
INSERT INTO fk_entry VALUES(84,X'20000000000000',7);
INSERT INTO fk_entry VALUES(85,X'323032362D31322D32345432303A32303A35322E353239',7);
INSERT INTO fk_entry VALUES(86,X'31353234383534362D303533342D343961662D613539372D303062343234643636306439',7);
INSERT INTO fk_entry VALUES(87,X'323032362D31322D32345432303A32303A35322E353432',7);
INSERT INTO fk_entry VALUES(88,X'323032362D31322D32345432303A32303A35322E353239',7);
INSERT INTO fk_entry VALUES(90,X'30316132613962362D623261302D373030302D383030302D363739393961616332333866',7);
INSERT INTO fk_entry VALUES(91,X'30033130300030313030',7);
INSERT INTO fk_entry VALUES(92,X'676173',7);
INSERT INTO fk_entry VALUES(93,X'0002',7);
INSERT INTO fk_entry VALUES(94,X'20000000000000',7);
INSERT INTO fk_entry VALUES(94,X'20000000000001',7);
INSERT INTO fk_entry VALUES(95,X'0303E83235',7);
INSERT INTO fk_entry VALUES(95,X'0303E835',7);
INSERT INTO fk_entry VALUES(96,X'0303E83735',7);
INSERT INTO fk_entry VALUES(97,X'0303E83735',6);

-- Table  fk_event
DROP TABLE IF EXISTS fk_event;
CREATE TABLE "fk_event" ("number" INTEGER NOT NULL PRIMARY KEY, "at" TEXT NOT NULL, "user_id" TEXT, "who" TEXT NOT NULL, "source" TEXT NOT NULL, "chain" TEXT, "job" INTEGER, "kind" TEXT NOT NULL, "worktype" INTEGER, "items" TEXT, "changed" TEXT, "subject" TEXT, "snapshots" TEXT);
INSERT INTO fk_event VALUES(1,'2026-12-24T20:20:51.425Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'4a1d0a48-7b07-466f-9f1a-be38767c18f3',NULL);
INSERT INTO fk_event VALUES(2,'2026-12-24T20:20:51.450Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',1,'[[1,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(3,'2026-12-24T20:20:51.460Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',1,'[[2,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(4,'2026-12-24T20:20:51.465Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.trashed',1,'[[2,2]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(5,'2026-12-24T20:20:51.478Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'195b82f0-c36b-47b6-a59a-66ecfedfabc6',NULL);
INSERT INTO fk_event VALUES(6,'2026-12-24T20:20:51.615Z','15248546-0534-49af-a597-00b424d660d9','Administrator','import',NULL,1,'item.created',2,'[[3,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(7,'2026-12-24T20:20:51.742Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'296b69a4-1971-42ba-bd59-d499223c22b6',NULL);
INSERT INTO fk_event VALUES(8,'2026-12-24T20:20:51.817Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',3,'[[4,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(9,'2026-12-24T20:20:51.829Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.updated',3,'[[4,2]]','["status","3faf221f-3e21-4456-9464-3d8c04e55b2a"]',NULL,NULL);
INSERT INTO fk_event VALUES(10,'2026-12-24T20:20:51.837Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'comment.added',3,'[[4,2]]',NULL,'3a3d90a8-a1ad-49aa-93a9-03b8755aa59f',NULL);
INSERT INTO fk_event VALUES(11,'2026-12-24T20:20:51.851Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',3,'[[5,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(12,'2026-12-24T20:20:51.905Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.published',NULL,NULL,NULL,'296b69a4-1971-42ba-bd59-d499223c22b6',NULL);
INSERT INTO fk_event VALUES(13,'2026-12-24T20:20:51.981Z','15248546-0534-49af-a597-00b424d660d9','Administrator','upgrade',NULL,2,'item.updated',3,'[[4,3]]','["84db9371-5650-47e8-8d66-081163e3a953"]',NULL,NULL);
INSERT INTO fk_event VALUES(14,'2026-12-24T20:20:52.083Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'90805b4b-ecfd-4aca-978f-035068726ae3',NULL);
INSERT INTO fk_event VALUES(15,'2026-12-24T20:20:52.381Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'06bf1802-efd0-470a-827b-0417a0ad0dc4',NULL);
INSERT INTO fk_event VALUES(16,'2026-12-24T20:20:52.426Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'schema.published',NULL,NULL,NULL,'90805b4b-ecfd-4aca-978f-035068726ae3',NULL);
INSERT INTO fk_event VALUES(17,'2026-12-24T20:20:52.513Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',4,'[[6,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(18,'2026-12-24T20:20:52.531Z','15248546-0534-49af-a597-00b424d660d9','Administrator','edit',NULL,NULL,'item.created',5,'[[7,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(19,'2026-12-24T20:20:52.544Z','15248546-0534-49af-a597-00b424d660d9','Automation “Greet”','automation','[1]',NULL,'item.updated',5,'[[7,2]]','["priority"]',NULL,NULL);

-- Table  fk_file
DROP TABLE IF EXISTS fk_file;
CREATE TABLE "fk_file" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "size" INTEGER NOT NULL, "type" TEXT NOT NULL, "uploaded_by_id" INTEGER, "created_at" TEXT NOT NULL, "once" TEXT, FOREIGN KEY ("uploaded_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_file VALUES(1,'bc255b04-ac3d-47a3-8b17-47c724ddcebf','note.txt',13,'text/plain',2,'2026-12-24T20:20:51.674Z',NULL);
-- Triggers and indices on  fk_file
CREATE UNIQUE INDEX "fk_file_id" ON "fk_file" ("id");
CREATE INDEX "fk_file_once" ON "fk_file" ("once");

-- Table  fk_file_chunk
DROP TABLE IF EXISTS fk_file_chunk;
CREATE TABLE "fk_file_chunk" ("file_id" INTEGER NOT NULL, "position" INTEGER NOT NULL, "data" BLOB NOT NULL, PRIMARY KEY ("file_id", "position"), FOREIGN KEY ("file_id") REFERENCES "fk_file" ("number") ON DELETE CASCADE);
INSERT INTO fk_file_chunk VALUES(1,0,X'2254686520636F6E74656E7422');

-- Table  fk_file_use
DROP TABLE IF EXISTS fk_file_use;
CREATE TABLE "fk_file_use" ("file_id" INTEGER NOT NULL, "item_id" INTEGER NOT NULL, "field" TEXT NOT NULL, PRIMARY KEY ("file_id", "item_id", "field"), FOREIGN KEY ("file_id") REFERENCES "fk_file" ("number") ON DELETE CASCADE, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE);
INSERT INTO fk_file_use VALUES(1,4,'aee25daa-915f-4ef0-b4c9-b4d875280535');
-- Triggers and indices on  fk_file_use
CREATE INDEX "fk_file_use_item_id" ON "fk_file_use" ("item_id");

-- Table  fk_history
DROP TABLE IF EXISTS fk_history;
CREATE TABLE "fk_history" ("item_id" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "at" TEXT NOT NULL, "user_id" INTEGER, "via" TEXT NOT NULL, "action" TEXT NOT NULL, "job" INTEGER, "version" INTEGER, "schema_revision" INTEGER, "old" TEXT NOT NULL, "new" TEXT NOT NULL, "override" TEXT, PRIMARY KEY ("item_id", "revision"), FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_history VALUES(1,1,'2026-12-24T20:20:51.449Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(2,1,'2026-12-24T20:20:51.455Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(2,2,'2026-12-24T20:20:51.464Z',2,'API','trashed',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(3,1,'2026-12-24T20:20:51.614Z',2,'','created',1,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(4,1,'2026-12-24T20:20:51.815Z',2,'API','created',NULL,1,1,'{}','{"84db9371-5650-47e8-8d66-081163e3a953":null,"status":"2e79dfda-5f75-45f1-93c1-35c12e9d90bf","3faf221f-3e21-4456-9464-3d8c04e55b2a":"Größe ✓ ''quoted''"}',NULL);
INSERT INTO fk_history VALUES(4,2,'2026-12-24T20:20:51.828Z',2,'API','updated',NULL,1,1,'{"status":"2e79dfda-5f75-45f1-93c1-35c12e9d90bf","3faf221f-3e21-4456-9464-3d8c04e55b2a":"Größe ✓ ''quoted''"}','{"status":"ecd40452-01cc-45b5-bfd4-8072d1241915","3faf221f-3e21-4456-9464-3d8c04e55b2a":"Größe ✓ ''changed''"}',NULL);
INSERT INTO fk_history VALUES(5,1,'2026-12-24T20:20:51.850Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(4,3,'2026-12-24T20:20:51.974Z',2,'','upgraded',2,2,2,'{"84db9371-5650-47e8-8d66-081163e3a953":null,"version":1}','{"84db9371-5650-47e8-8d66-081163e3a953":"Filled"}',NULL);
INSERT INTO fk_history VALUES(6,1,'2026-12-24T20:20:52.512Z',2,'API','created',NULL,1,2,'{}','{"265cbd70-f668-4b4f-9fa4-4a3c471665c6":0}',NULL);
INSERT INTO fk_history VALUES(7,1,'2026-12-24T20:20:52.529Z',2,'API','created',NULL,1,1,'{}','{"priority":null}',NULL);
INSERT INTO fk_history VALUES(7,2,'2026-12-24T20:20:52.542Z',2,'Automation “Greet”','updated',NULL,1,1,'{"priority":null}','{"priority":2}',NULL);
-- Triggers and indices on  fk_history
CREATE INDEX "fk_history_job_item_id" ON "fk_history" ("job", "item_id") WHERE ("job" IS NOT NULL);

-- Table  fk_identity
DROP TABLE IF EXISTS fk_identity;
CREATE TABLE "fk_identity" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "schema_id" INTEGER NOT NULL, "field" TEXT NOT NULL, "option" TEXT NOT NULL, FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE);
INSERT INTO fk_identity VALUES(1,'9f2d88c5-21d7-451f-99ce-2115f01532a5',1,'cd84ee96-14fa-4b4e-abe9-037a527d7828','');
INSERT INTO fk_identity VALUES(2,'0ae5ee0e-9e6d-4306-bcff-c21e17482b28',2,'0054db32-5386-4302-8738-db044397d3c6','');
INSERT INTO fk_identity VALUES(3,'35eb3653-1a83-4a50-8d8f-0dd67761a5ef',3,'3faf221f-3e21-4456-9464-3d8c04e55b2a','');
INSERT INTO fk_identity VALUES(4,'974be447-dac7-4702-bb07-8be51c4996dc',3,'1f9f0ec6-2cb3-4a68-8632-834aa73ab751','');
INSERT INTO fk_identity VALUES(5,'5fd190ba-49e7-4adf-990a-460dc2188b46',3,'7e07dd75-b777-4557-bfa3-8e5d1f046034','');
INSERT INTO fk_identity VALUES(6,'bbb816f5-feba-4593-9377-e0d2d825b186',3,'d2cda7c4-015d-4528-bc1d-d61a0119487b','');
INSERT INTO fk_identity VALUES(7,'04be933a-fa35-465f-bcc2-da75b9bc2203',3,'a25bed66-5987-400a-abd2-f99d6a3dbd17','');
INSERT INTO fk_identity VALUES(8,'c545df00-6317-4607-b3ae-3356dfbfb27b',3,'cb4dd283-48a0-4e84-933b-2c36eaad45ca','');
INSERT INTO fk_identity VALUES(9,'0b7e42e9-1b21-4e06-a5ea-415628b08793',3,'56403c4d-181b-4afa-80f6-86364c54431c','');
INSERT INTO fk_identity VALUES(10,'343b924a-ab59-4fc0-ac4f-15a30bb7716b',3,'709c1ecf-643c-432a-998f-32b7800ae344','');
INSERT INTO fk_identity VALUES(11,'9b510f1c-3c7b-435b-9c73-e536b06f28a1',3,'dd8d5a88-3cb7-4e95-b217-720b73ddf0a6','');
INSERT INTO fk_identity VALUES(12,'474621ef-e07f-4ed6-971e-beb71f8987a6',3,'3798404a-9b7d-4ab5-8515-f7550e419317','');
INSERT INTO fk_identity VALUES(13,'6eb43973-bacb-4ebb-b4b7-ba2c2f113c89',3,'3798404a-9b7d-4ab5-8515-f7550e419317','a');
INSERT INTO fk_identity VALUES(14,'a820975f-e910-4810-bccb-01e6279c6557',3,'3798404a-9b7d-4ab5-8515-f7550e419317','b, c');
INSERT INTO fk_identity VALUES(15,'f9d8c824-8ba4-4d92-a69f-7c048ac40f13',3,'3acfa39c-27db-46ca-aa0e-3541a9bef935','');
INSERT INTO fk_identity VALUES(16,'7e897b02-b70b-4c43-b91b-5aef1cca676a',3,'3acfa39c-27db-46ca-aa0e-3541a9bef935','a');
INSERT INTO fk_identity VALUES(17,'52da92a1-0f50-4f87-b442-37a08b396234',3,'3acfa39c-27db-46ca-aa0e-3541a9bef935','b, c');
INSERT INTO fk_identity VALUES(18,'a4a4ecea-dc85-4e65-b19b-10048f7e4823',3,'56befb49-da0b-4649-adca-61921d656cae','');
INSERT INTO fk_identity VALUES(19,'3f5bfc04-fc19-4b6a-94a5-96c1d344b8a7',3,'20d24b2f-2de6-44ad-b92d-7c503a82d0ce','');
INSERT INTO fk_identity VALUES(20,'1863de87-ce15-4e2d-a185-b1bfc0d69090',3,'05b25bbf-53e2-4258-8d91-da130606eafe','');
INSERT INTO fk_identity VALUES(21,'b61c0755-9971-49cb-af4a-6ae467c952f7',3,'ca47870a-c6ff-4e77-9b07-17589603f632','');
INSERT INTO fk_identity VALUES(22,'cb432248-9bdf-42fe-a332-542a0638192a',3,'43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8','');
INSERT INTO fk_identity VALUES(23,'c3b59d47-2112-4b47-b124-b7c6d1a55a85',3,'c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d','');
INSERT INTO fk_identity VALUES(24,'cea285cd-684b-4d22-a671-72578e563e8f',3,'47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a','');
INSERT INTO fk_identity VALUES(25,'a55674b6-cb00-4a3e-9dcf-064a8f81b560',3,'9360acf7-42c4-41c6-b831-cf888dbb7e3c','');
INSERT INTO fk_identity VALUES(26,'e683ba76-89fb-49c6-bf25-b717b36662f7',3,'aee25daa-915f-4ef0-b4c9-b4d875280535','');
INSERT INTO fk_identity VALUES(27,'af70b330-eca3-4307-91dc-fe43919bfaa7',3,'84db9371-5650-47e8-8d66-081163e3a953','');
INSERT INTO fk_identity VALUES(28,'37f2c27a-5dd6-4c3b-8fe7-c6ecf8c1a16a',4,'22b6e89f-bd69-4e30-aeee-ded3172d18f5','');
INSERT INTO fk_identity VALUES(29,'a8a79491-76da-4881-b1c0-f6acc354ba71',5,'52095be2-1847-489f-a066-8b153df50e18','');
INSERT INTO fk_identity VALUES(30,'12e5ac5d-2a80-4aca-9618-212b4bbe2642',5,'fdbb1e0f-d4cf-4c6f-b919-9d956893a487','');
INSERT INTO fk_identity VALUES(31,'44ac62ae-03c6-4aa1-9ef2-6f823a823342',5,'27540bea-0e94-4542-87d6-d15fd20f7bff','');
INSERT INTO fk_identity VALUES(32,'4958c2fb-a186-44a3-b6a6-d9a7cc7f1e72',5,'27540bea-0e94-4542-87d6-d15fd20f7bff','gas');
INSERT INTO fk_identity VALUES(33,'fc7f0392-aedd-45ca-9bf0-ba1a48a1b1d7',5,'fd2d638f-468f-4149-9aca-9154c23e2221','');
INSERT INTO fk_identity VALUES(34,'e1121b2c-d3f0-46ce-a86a-6023b9902c88',5,'5ff66221-34b9-41f2-9ef4-0febaffcccd1','');
INSERT INTO fk_identity VALUES(35,'0be21c19-4eab-4591-9e24-c23b52ff8801',4,'265cbd70-f668-4b4f-9fa4-4a3c471665c6','');
-- Triggers and indices on  fk_identity
CREATE UNIQUE INDEX "fk_identity_id" ON "fk_identity" ("id");
CREATE UNIQUE INDEX "fk_identity_schema_id_field_option" ON "fk_identity" ("schema_id", "field", "option");

-- Table  fk_import
DROP TABLE IF EXISTS fk_import;
CREATE TABLE "fk_import" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER, "file_name" TEXT NOT NULL, "size" INTEGER NOT NULL, "options" TEXT NOT NULL, "survey" TEXT, "tally" TEXT, "job" TEXT, "created_at" TEXT NOT NULL, "digest" TEXT, "flags" TEXT, "is_awaited" INTEGER, "findings" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_import VALUES(1,'9bbe1bfd-5be4-455b-902a-3ed01f0250cc',2,'costs.csv',34,'{"worktype":2,"name":"","space":null,"reading":{"sheet":null,"encoding":null,"separator":null,"header_row":null,"keep_totals":false,"keep_rows":false},"zone":"","choices":{"by_column":{},"decimal":null,"dates":null,"builtins":false,"categories":{},"people":{}},"match_on":"","add_options":false,"create_related":false,"skip_invalid":true,"overwrite":false,"override_rules":"","finds_origin":false}','{"rows":2,"header_row":1,"columns":[{"index":0,"header":"Name","filled":2,"longest":5,"samples":["Pump","Valve"],"values":{"Pump":1,"Valve":1},"has_all_values":true,"varied":2,"units":[],"traits":{"text":{"count":2,"row":2,"text":"Pump"},"not number":{"count":2,"row":2,"text":"Pump"},"not date":{"count":2,"row":2,"text":"Pump"},"not time":{"count":2,"row":2,"text":"Pump"},"list":{"count":2,"row":2,"text":"Pump"},"not answer":{"count":2,"row":2,"text":"Pump"},"not url":{"count":2,"row":2,"text":"Pump"},"not email":{"count":2,"row":2,"text":"Pump"}}},{"index":1,"header":"Cost","filled":2,"longest":7,"samples":["0.10","unknown"],"values":{"0.10":1,"unknown":1},"has_all_values":true,"varied":2,"units":[],"traits":{"text":{"count":2,"row":2,"text":"0.10"},"number":{"count":1,"row":2,"text":"0.10"},"point":{"count":1,"row":2,"text":"0.10"},"fraction by point":{"count":1,"row":2,"text":"0.10"},"not date":{"count":2,"row":2,"text":"0.10"},"not time":{"count":2,"row":2,"text":"0.10"},"list":{"count":2,"row":2,"text":"0.10"},"not answer":{"count":2,"row":2,"text":"0.10"},"not url":{"count":2,"row":2,"text":"0.10"},"not email":{"count":2,"row":2,"text":"0.10"},"not number":{"count":1,"row":3,"text":"unknown"}}}],"notes":[],"sheets":[],"sheet":"","encoding":"utf-8","separator":",","zone":"UTC"}','{"created":1,"updated":0,"unchanged":0,"rejected":1}','ed86ba5d-26f1-44fe-a33c-cfa497310a81','2026-12-24T20:20:51.491Z','a2fbf1f0b5651bac9419d094a9ffbbb1fadb749a63e500f65fb1b875711dd195',NULL,NULL,'{"changes":[],"changed_cells":0,"effects":[],"stale":[],"stale_rows":0,"reopened_rows":0,"related":[],"related_created":0}');
-- Triggers and indices on  fk_import
CREATE UNIQUE INDEX "fk_import_id" ON "fk_import" ("id");

-- Table  fk_import_mapping
DROP TABLE IF EXISTS fk_import_mapping;
CREATE TABLE "fk_import_mapping" ("worktype_id" INTEGER NOT NULL, "header" TEXT NOT NULL, "target" TEXT NOT NULL, PRIMARY KEY ("worktype_id", "header"), FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);

-- Table  fk_import_part
DROP TABLE IF EXISTS fk_import_part;
CREATE TABLE "fk_import_part" ("owner_id" INTEGER NOT NULL, "position" INTEGER NOT NULL, "content" BLOB NOT NULL, PRIMARY KEY ("owner_id", "position"), FOREIGN KEY ("owner_id") REFERENCES "fk_import" ("number") ON DELETE CASCADE);

-- Table  fk_import_reject
DROP TABLE IF EXISTS fk_import_reject;
CREATE TABLE "fk_import_reject" ("owner_id" INTEGER NOT NULL, "line" INTEGER NOT NULL, "cells" TEXT NOT NULL, "problems" TEXT NOT NULL, PRIMARY KEY ("owner_id", "line"), FOREIGN KEY ("owner_id") REFERENCES "fk_import" ("number") ON DELETE CASCADE);
INSERT INTO fk_import_reject VALUES(1,3,'["Valve","unknown"]','[{"code":"type","message":"“unknown” is not a number. Write one like 1250.75.","row":3,"column":"Cost","option":null,"field":"cost"}]');

-- Table  fk_install
DROP TABLE IF EXISTS fk_install;
CREATE TABLE "fk_install" ("name" TEXT NOT NULL PRIMARY KEY, "value" TEXT NOT NULL);
INSERT INTO fk_install VALUES('generation','1bded1f1-f760-44aa-a425-dfcdb99ad43e');
INSERT INTO fk_install VALUES('secret','not a secret');

-- Table  fk_invitation
DROP TABLE IF EXISTS fk_invitation;
CREATE TABLE "fk_invitation" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "email" TEXT NOT NULL, "role" TEXT NOT NULL, "space_id" INTEGER NOT NULL, "digest" TEXT NOT NULL, "made_by_id" INTEGER, "expires_at" TEXT NOT NULL, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number") ON DELETE CASCADE, FOREIGN KEY ("made_by_id") REFERENCES "fk_user" ("number"));
-- Triggers and indices on  fk_invitation
CREATE UNIQUE INDEX "fk_invitation_digest" ON "fk_invitation" ("digest");
CREATE UNIQUE INDEX "fk_invitation_email" ON "fk_invitation" ("email");
CREATE UNIQUE INDEX "fk_invitation_id" ON "fk_invitation" ("id");

-- Table  fk_item
DROP TABLE IF EXISTS fk_item;
CREATE TABLE "fk_item" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "version" INTEGER, "revision" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "created_by" TEXT, "updated_at" TEXT NOT NULL, "updated_by" TEXT, "trashed_at" TEXT, "once" TEXT, "stamps" TEXT NOT NULL, "extras" TEXT NOT NULL, "document" TEXT NOT NULL, status_since TEXT, closed_at TEXT, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number"));
INSERT INTO fk_item VALUES(1,'01a2a9b6-ae7a-7000-8000-17b01a501717',1,1,1,'2026-12-24T20:20:51.449Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.449Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{}','{}','{"1":"First","3":"4e2a7158-2e23-407e-a475-f3b951de4328","7":"995fc125-42d0-463e-a1af-c30cab21da9b","14":"Kept"}','2026-12-24T20:20:51.449Z',NULL);
INSERT INTO fk_item VALUES(2,'01a2a9b6-ae83-7000-8000-286ca28f223f',1,1,2,'2026-12-24T20:20:51.455Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.464Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.464Z',NULL,'{}','{}','{"1":"Trashed","3":"4e2a7158-2e23-407e-a475-f3b951de4328","7":"995fc125-42d0-463e-a1af-c30cab21da9b"}','2026-12-24T20:20:51.455Z',NULL);
INSERT INTO fk_item VALUES(3,'01a2a9b6-af1e-7000-8000-30f342dc512c',2,1,1,'2026-12-24T20:20:51.614Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.614Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{}','{}','{"15":"Pump","17":"92746302-7b4c-48c7-a6a6-a1364b64072c","21":"995fc125-42d0-463e-a1af-c30cab21da9b","28":0.10}','2026-12-24T20:20:51.614Z',NULL);
INSERT INTO fk_item VALUES(4,'01a2a9b6-afe7-7000-8000-420318d796a6',3,2,3,'2026-12-24T20:20:51.815Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.974Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{"31":2,"42":2,"62":3}','{}','{"29":"Full","31":"ecd40452-01cc-45b5-bfd4-8072d1241915","32":"15248546-0534-49af-a597-00b424d660d9","35":"995fc125-42d0-463e-a1af-c30cab21da9b","42":"Größe ✓ ''changed''","43":"Longer than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\n","44":"**Bold**","45":"Ab-0123","46":"support@example.com","47":"https://example.com/","48":-9007199254740991,"49":123456789123456.12345,"50":false,"51":"a","52":["a","b, c"],"53":["One","two"],"55":"14:30:00","56":"2025-03-31T14:30:00.000Z","57":{"start":"2025-03-31T14:30:00.000Z","end":"2025-04-01T00:00:00.000Z"},"58":{"nested":[0.10,null]},"59":"15248546-0534-49af-a597-00b424d660d9","60":"01a2a9b6-ae7a-7000-8000-17b01a501717","61":[{"id":"bc255b04-ac3d-47a3-8b17-47c724ddcebf","name":"note.txt","size":13,"type":"text/plain"}],"62":"Filled","54":"2025-01-01"}','2026-12-24T20:20:51.828Z','2026-12-24T20:20:51.828Z');
INSERT INTO fk_item VALUES(5,'01a2a9b6-b00a-7000-8000-5e4b0c3413e6',3,1,1,'2026-12-24T20:20:51.850Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:51.850Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{}','{}','{"29":"Stays on version 1","31":"2e79dfda-5f75-45f1-93c1-35c12e9d90bf","35":"995fc125-42d0-463e-a1af-c30cab21da9b"}','2026-12-24T20:20:51.850Z',NULL);
INSERT INTO fk_item VALUES(6,'01a2a9b6-b2a0-7000-8000-67999aac238f',4,1,1,'2026-12-24T20:20:52.512Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:52.512Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{"~265cbd70-f668-4b4f-9fa4-4a3c471665c6":51886}','{}','{"63":"Depot","65":"27bff900-2b88-4d21-84e2-3526c2a9688b","69":"995fc125-42d0-463e-a1af-c30cab21da9b","76":"0100","97":7.5}','2026-12-24T20:20:52.512Z',NULL);
INSERT INTO fk_item VALUES(7,'01a2a9b6-b2b1-7000-8000-7cd09e641972',5,1,2,'2026-12-24T20:20:52.529Z','15248546-0534-49af-a597-00b424d660d9','2026-12-24T20:20:52.542Z','15248546-0534-49af-a597-00b424d660d9',NULL,NULL,'{"81":2}','{}','{"77":"Service","79":"10dfad11-e751-45dd-b380-d8bdef6a739b","80":"15248546-0534-49af-a597-00b424d660d9","81":2,"83":"995fc125-42d0-463e-a1af-c30cab21da9b","90":"01a2a9b6-b2a0-7000-8000-67999aac238f","92":"gas","93":[{"@id":"r64664659e9","a681745d-6725-4249-b82c-2231d68793e4":2,"1cce824b-5bd9-45fd-b6e9-3125b8228f04":5},{"@id":"rf950ae3420","a681745d-6725-4249-b82c-2231d68793e4":1,"1cce824b-5bd9-45fd-b6e9-3125b8228f04":2.5}],"91":"0100","96":7.5}','2026-12-24T20:20:52.529Z',NULL);
-- Triggers and indices on  fk_item
CREATE UNIQUE INDEX "fk_item_id" ON "fk_item" ("id");
CREATE INDEX "fk_item_once" ON "fk_item" ("once") WHERE ("once" IS NOT NULL);
CREATE INDEX "fk_item_worktype_id_trashed_at_number" ON "fk_item" ("worktype_id", "trashed_at", "number");

-- Table  fk_job
DROP TABLE IF EXISTS fk_job;
CREATE TABLE "fk_job" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "kind" TEXT NOT NULL, "title" TEXT NOT NULL, "user_id" INTEGER, "state" TEXT NOT NULL, "done" INTEGER NOT NULL, "total" INTEGER NOT NULL, "parameters" TEXT NOT NULL, "cursor" TEXT, "result" TEXT NOT NULL, "error" TEXT NOT NULL, "undoes" INTEGER, "runner" TEXT NOT NULL, "lease_ends" REAL NOT NULL, "tries" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "finished_at" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_job VALUES(1,'ed86ba5d-26f1-44fe-a33c-cfa497310a81','import','Import “costs.csv”',2,'succeeded',2,2,'{"import":"9bbe1bfd-5be4-455b-902a-3ed01f0250cc","checked":false,"automate":false}','{"row":3,"worktype":2,"items":0,"finished":true}','{"worktype":"54564e80-f177-4463-9c91-268105bd1bfb","created":1,"updated":0,"unchanged":0,"rejected":1}','',NULL,'f701342b-484a-486d-8b21-9ef94c6c6da8',1798143657.639761,0,'2026-12-24T20:20:51.521Z','2026-12-24T20:20:51.651Z');
INSERT INTO fk_job VALUES(2,'eeb24615-f0bc-46c7-8b6a-dee38834aa1a','upgrade','Upgrade “Versioned” from version 1 to 2',2,'succeeded',1,1,'{"schema":3,"from":1,"to":2,"scope":{"worktype":null,"filters":[],"words":"","items":["01a2a9b6-afe7-7000-8000-420318d796a6"],"where":[]},"mapping":{"new":{"fill":"Filled"}},"dry_run":false,"with_publish":false,"automate":false,"items":[4]}','4','{"dry_run":false,"moved":1,"left":0,"dropped":{}}','',NULL,'0927d8f5-8f31-4306-8ce3-2a244a1eb770',1798143657.9820561,0,'2026-12-24T20:20:51.937Z','2026-12-24T20:20:52.000Z');
-- Triggers and indices on  fk_job
CREATE UNIQUE INDEX "fk_job_id" ON "fk_job" ("id");
CREATE INDEX "fk_job_state" ON "fk_job" ("state");
CREATE INDEX "fk_job_undoes" ON "fk_job" ("undoes");

-- Table  fk_left_item
DROP TABLE IF EXISTS fk_left_item;
CREATE TABLE "fk_left_item" ("job_id" INTEGER NOT NULL, "item_id" INTEGER NOT NULL, "position" INTEGER NOT NULL, "field" TEXT NOT NULL, "key" TEXT NOT NULL, "title" TEXT NOT NULL, "code" TEXT NOT NULL, "message" TEXT NOT NULL, PRIMARY KEY ("job_id", "item_id", "position"), FOREIGN KEY ("job_id") REFERENCES "fk_job" ("number") ON DELETE CASCADE, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_left_item
CREATE INDEX "fk_left_item_item_id" ON "fk_left_item" ("item_id");

-- Table  fk_log
DROP TABLE IF EXISTS fk_log;
CREATE TABLE "fk_log" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "at" TEXT NOT NULL, "user_id" INTEGER, "via" TEXT NOT NULL, "action" TEXT NOT NULL, "subject" TEXT NOT NULL, "summary" TEXT NOT NULL, "snapshot" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_log VALUES(1,'3f346421-c218-4dd5-97db-ace01de3f176','2026-12-24T20:20:51.245Z',NULL,'command line','user.added','62d97fa3-66f6-434b-8ef7-a8c9ddf8f66f','Added member@example.com as member',NULL);
INSERT INTO fk_log VALUES(2,'81576664-9688-4f68-b3ea-3372a8264010','2026-12-24T20:20:51.394Z',NULL,'command line','user.added','15248546-0534-49af-a597-00b424d660d9','Added admin@example.com as administrator',NULL);
INSERT INTO fk_log VALUES(3,'bb00b664-2daf-46f5-8ddc-383fcd8307d1','2026-12-24T20:20:51.400Z',NULL,'command line','token.created','30ce9254-8557-455e-ae70-59523c5451bb','Made an unnamed API token for admin@example.com',NULL);
INSERT INTO fk_log VALUES(4,'2ddcc6b4-480b-40bc-8a89-29c22ba8fec1','2026-12-24T20:20:51.408Z',2,'','webhook.created','437df936-ed3c-4348-9909-e840fad397ad','Created the webhook “Never sent”',NULL);
INSERT INTO fk_log VALUES(5,'a4658220-43e3-44f6-8f3c-09f4094ae903','2026-12-24T20:20:51.424Z',2,'API','schema.created','4a1d0a48-7b07-466f-9f1a-be38767c18f3','Created the schema “Strict”',NULL);
INSERT INTO fk_log VALUES(6,'31e04a56-5e52-4122-afe4-43366809a2b1','2026-12-24T20:20:51.438Z',2,'API','workbin.created','995fc125-42d0-463e-a1af-c30cab21da9b','Created the workbin “Inbox”','{"id":"995fc125-42d0-463e-a1af-c30cab21da9b","number":1,"name":"Inbox","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","created_at":"2026-12-24T20:20:51.434Z","updated_at":"2026-12-24T20:20:51.434Z"}');
INSERT INTO fk_log VALUES(7,'be278ac7-c92e-4ff8-a0b3-cd7e3888b0c0','2026-12-24T20:20:51.442Z',2,'API','worktype.created','57cc6363-4fdc-4190-b3c7-891d239d11a4','Created the worktype “Strict”','{"id":"57cc6363-4fdc-4190-b3c7-891d239d11a4","number":1,"key":"strict","name":"Strict","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"4a1d0a48-7b07-466f-9f1a-be38767c18f3","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"4e2a7158-2e23-407e-a475-f3b951de4328","statuses":[{"id":"4e2a7158-2e23-407e-a475-f3b951de4328","number":1,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"90801424-87ae-402c-bf02-b8c5319e2d18","number":2,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"58a37ae3-5d62-4d5d-834b-d84c05fe40fe","number":3,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:51.439Z","updated_at":"2026-12-24T20:20:51.440Z"}');
INSERT INTO fk_log VALUES(8,'7ec44459-4fe1-47ad-b436-6da39a581ef4','2026-12-24T20:20:51.477Z',2,'API','schema.created','195b82f0-c36b-47b6-a59a-66ecfedfabc6','Created the schema “Live”',NULL);
INSERT INTO fk_log VALUES(9,'5a8710fd-ddad-47f6-b3e6-edd289cc03a8','2026-12-24T20:20:51.487Z',2,'API','worktype.created','54564e80-f177-4463-9c91-268105bd1bfb','Created the worktype “Live”','{"id":"54564e80-f177-4463-9c91-268105bd1bfb","number":2,"key":"live","name":"Live","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"195b82f0-c36b-47b6-a59a-66ecfedfabc6","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"92746302-7b4c-48c7-a6a6-a1364b64072c","statuses":[{"id":"92746302-7b4c-48c7-a6a6-a1364b64072c","number":4,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"4a647882-d894-4cde-b005-e4049867b8bb","number":5,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"dc1ae1b4-661e-4e1c-958b-130d2cf5aefe","number":6,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:51.482Z","updated_at":"2026-12-24T20:20:51.484Z"}');
INSERT INTO fk_log VALUES(10,'c7cb3bff-00be-4fd9-abe8-f3c3512bbb74','2026-12-24T20:20:51.740Z',2,'API','schema.created','296b69a4-1971-42ba-bd59-d499223c22b6','Created the schema “Versioned”',NULL);
INSERT INTO fk_log VALUES(11,'e7a2c204-824e-4c57-9918-ee26376bcf6a','2026-12-24T20:20:51.781Z',2,'API','worktype.created','cf3f2ef0-9b63-4355-92f0-9f03bcee8f97','Created the worktype “Versioned”','{"id":"cf3f2ef0-9b63-4355-92f0-9f03bcee8f97","number":3,"key":"versioned","name":"Versioned","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"296b69a4-1971-42ba-bd59-d499223c22b6","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"2e79dfda-5f75-45f1-93c1-35c12e9d90bf","statuses":[{"id":"2e79dfda-5f75-45f1-93c1-35c12e9d90bf","number":7,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"84cd9456-c80d-4d78-8079-8caa8868f126","number":8,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"ecd40452-01cc-45b5-bfd4-8072d1241915","number":9,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:51.763Z","updated_at":"2026-12-24T20:20:51.765Z"}');
INSERT INTO fk_log VALUES(12,'ea113ff6-2823-4ed7-8946-c76f7662f6ff','2026-12-24T20:20:51.901Z',2,'API','schema.published','296b69a4-1971-42ba-bd59-d499223c22b6','Published 1 change to “Versioned”, version 2',NULL);
INSERT INTO fk_log VALUES(13,'ccccf7f9-ae6c-4bff-94a5-43a75e0d7b3a','2026-12-24T20:20:52.062Z',2,'','public_form.opened','54564e80-f177-4463-9c91-268105bd1bfb','Turned on the public form “Ask for a part” of “Live”',NULL);
INSERT INTO fk_log VALUES(14,'48a01800-4a6b-4b13-a926-2967ad00877d','2026-12-24T20:20:52.069Z',2,'API','option_list.created','abe07b81-faf2-4726-a209-e49c21c2a01b','Created the option list “Trades”',NULL);
INSERT INTO fk_log VALUES(15,'f3a04f84-35b1-4807-aafd-e60a6ed112b1','2026-12-24T20:20:52.082Z',2,'API','schema.created','90805b4b-ecfd-4aca-978f-035068726ae3','Created the schema “Customer”',NULL);
INSERT INTO fk_log VALUES(16,'f8d728ab-b111-4ac5-87fb-659bf28c48ae','2026-12-24T20:20:52.106Z',2,'API','worktype.created','60ba43e7-5a64-441f-9a57-dc6ea9c3c91b','Created the worktype “Customer”','{"id":"60ba43e7-5a64-441f-9a57-dc6ea9c3c91b","number":4,"key":"customer","name":"Customer","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"90805b4b-ecfd-4aca-978f-035068726ae3","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"27bff900-2b88-4d21-84e2-3526c2a9688b","statuses":[{"id":"27bff900-2b88-4d21-84e2-3526c2a9688b","number":10,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"c0523b46-fa44-483b-b052-89e78a9a9356","number":11,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"736e6aed-ca76-41f3-9516-09b48e2d1484","number":12,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:52.093Z","updated_at":"2026-12-24T20:20:52.096Z"}');
INSERT INTO fk_log VALUES(17,'a9ae9fda-4322-4683-ba35-15cc60d9d550','2026-12-24T20:20:52.121Z',2,'API','worktype.updated','60ba43e7-5a64-441f-9a57-dc6ea9c3c91b','Updated the worktype “Customer”','{"id":"60ba43e7-5a64-441f-9a57-dc6ea9c3c91b","number":4,"key":"customer","name":"Customer","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"90805b4b-ecfd-4aca-978f-035068726ae3","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"27bff900-2b88-4d21-84e2-3526c2a9688b","statuses":[{"id":"27bff900-2b88-4d21-84e2-3526c2a9688b","number":10,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"c0523b46-fa44-483b-b052-89e78a9a9356","number":11,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"736e6aed-ca76-41f3-9516-09b48e2d1484","number":12,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":["due"],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:52.093Z","updated_at":"2026-12-24T20:20:52.117Z"}');
INSERT INTO fk_log VALUES(18,'5ed35b2c-fe03-48f5-9787-c89e34bcdf1c','2026-12-24T20:20:52.378Z',2,'API','schema.created','06bf1802-efd0-470a-827b-0417a0ad0dc4','Created the schema “Visit”',NULL);
INSERT INTO fk_log VALUES(19,'d883a093-0620-4568-b938-dd010b60b263','2026-12-24T20:20:52.402Z',2,'API','worktype.created','cbc775bf-9b73-4728-8d3b-79ad02e47c92','Created the worktype “Visit”','{"id":"cbc775bf-9b73-4728-8d3b-79ad02e47c92","number":5,"key":"visit","name":"Visit","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"06bf1802-efd0-470a-827b-0417a0ad0dc4","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"10dfad11-e751-45dd-b380-d8bdef6a739b","statuses":[{"id":"10dfad11-e751-45dd-b380-d8bdef6a739b","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"ce1da359-0110-493f-a679-9f3f7baf8d2d","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"9afe63e1-bdcf-4896-b4f3-fb7c143c6d09","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:52.395Z","updated_at":"2026-12-24T20:20:52.396Z"}');
INSERT INTO fk_log VALUES(20,'4ba7756c-f9fc-4515-ab84-b65649715e34','2026-12-24T20:20:52.425Z',2,'API','schema.published','90805b4b-ecfd-4aca-978f-035068726ae3','Published 1 change to “Customer”, version 1',NULL);
INSERT INTO fk_log VALUES(21,'01dc2977-0525-4d4e-a772-776843fa8ae0','2026-12-24T20:20:52.471Z',2,'API','worktype.updated','cbc775bf-9b73-4728-8d3b-79ad02e47c92','Updated the worktype “Visit”','{"id":"cbc775bf-9b73-4728-8d3b-79ad02e47c92","number":5,"key":"visit","name":"Visit","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"06bf1802-efd0-470a-827b-0417a0ad0dc4","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"10dfad11-e751-45dd-b380-d8bdef6a739b","statuses":[{"id":"10dfad11-e751-45dd-b380-d8bdef6a739b","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"ce1da359-0110-493f-a679-9f3f7baf8d2d","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"9afe63e1-bdcf-4896-b4f3-fb7c143c6d09","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":{"roles":["member"],"fields":[]},"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:52.395Z","updated_at":"2026-12-24T20:20:52.468Z"}');
INSERT INTO fk_log VALUES(22,'b5a58614-01a2-4278-8428-939c7f6a6be7','2026-12-24T20:20:52.486Z',2,'API','worktype.updated','cbc775bf-9b73-4728-8d3b-79ad02e47c92','Changed the status “Closed” of the worktype “Visit”','{"id":"cbc775bf-9b73-4728-8d3b-79ad02e47c92","number":5,"key":"visit","name":"Visit","description":"","space":"66fbc368-9c28-4990-855e-593d8bbb4981","schema":"06bf1802-efd0-470a-827b-0417a0ad0dc4","version":null,"workbin":"995fc125-42d0-463e-a1af-c30cab21da9b","default_status":"10dfad11-e751-45dd-b380-d8bdef6a739b","statuses":[{"id":"10dfad11-e751-45dd-b380-d8bdef6a739b","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"ce1da359-0110-493f-a679-9f3f7baf8d2d","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"9afe63e1-bdcf-4896-b4f3-fb7c143c6d09","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":["trade"],"checks":[],"movers":null,"locks":"all","start":true,"extras":{}}],"own_items":{"roles":["member"],"fields":[]},"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:20:52.395Z","updated_at":"2026-12-24T20:20:52.484Z"}');
INSERT INTO fk_log VALUES(23,'19a002b6-44dc-4214-a430-7f62c3c51314','2026-12-24T20:20:52.499Z',2,'API','automation.created','ae38c018-b883-4a4d-abc7-a41221803a77','Created the automation “Greet”',NULL);
INSERT INTO fk_log VALUES(24,'733fd2dc-02b0-4910-97f7-475266466830','2026-12-24T20:20:52.629Z',2,'','webhook.updated','437df936-ed3c-4348-9909-e840fad397ad','Paused the webhook “Never sent”',NULL);
-- Triggers and indices on  fk_log
CREATE UNIQUE INDEX "fk_log_id" ON "fk_log" ("id");
CREATE INDEX "fk_log_subject" ON "fk_log" ("subject");

-- Table  fk_mail
DROP TABLE IF EXISTS fk_mail;
CREATE TABLE "fk_mail" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "kind" TEXT NOT NULL, "arguments" TEXT NOT NULL, "user_id" INTEGER, "address" TEXT NOT NULL, "state" TEXT NOT NULL, "due_at" TEXT NOT NULL, "tries" INTEGER NOT NULL, "refusals" INTEGER NOT NULL, "note" TEXT NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
-- Triggers and indices on  fk_mail
CREATE UNIQUE INDEX "fk_mail_id" ON "fk_mail" ("id");
CREATE INDEX "fk_mail_state_due_at" ON "fk_mail" ("state", "due_at");

-- Table  fk_mailed_link
DROP TABLE IF EXISTS fk_mailed_link;
CREATE TABLE "fk_mailed_link" ("digest" TEXT NOT NULL PRIMARY KEY, "invitation_id" INTEGER NOT NULL, FOREIGN KEY ("invitation_id") REFERENCES "fk_invitation" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_mailed_link
CREATE INDEX "fk_mailed_link_invitation_id" ON "fk_mailed_link" ("invitation_id");

-- Table  fk_membership
DROP TABLE IF EXISTS fk_membership;
CREATE TABLE "fk_membership" ("user_id" INTEGER NOT NULL, "space_id" INTEGER NOT NULL, "role" TEXT NOT NULL, PRIMARY KEY ("user_id", "space_id"), FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number") ON DELETE CASCADE);
INSERT INTO fk_membership VALUES(1,1,'member');
-- Triggers and indices on  fk_membership
CREATE INDEX "fk_membership_space_id" ON "fk_membership" ("space_id");

-- Table  fk_migration
DROP TABLE IF EXISTS fk_migration;
CREATE TABLE "fk_migration" ("id" INTEGER NOT NULL PRIMARY KEY, "name" VARCHAR(255) NOT NULL, "applied" DATETIME NOT NULL);
INSERT INTO fk_migration VALUES(1,'0001_initial','2026-12-24 20:20:50.333191');
INSERT INTO fk_migration VALUES(2,'0002_volumes','2026-12-24 20:20:50.333751');
INSERT INTO fk_migration VALUES(3,'0003_interrupted_imports','2026-12-24 20:20:50.336806');
INSERT INTO fk_migration VALUES(4,'0004_events','2026-12-24 20:20:50.337521');
INSERT INTO fk_migration VALUES(5,'0005_formats','2026-12-24 20:20:50.338598');
INSERT INTO fk_migration VALUES(6,'0006_public_forms','2026-12-24 20:20:50.340270');
INSERT INTO fk_migration VALUES(7,'0007_calculations','2026-12-24 20:20:50.342735');
INSERT INTO fk_migration VALUES(8,'0008_sign_on','2026-12-24 20:20:50.343970');
INSERT INTO fk_migration VALUES(9,'0009_edit_steps','2026-12-24 20:20:50.344720');
INSERT INTO fk_migration VALUES(10,'0010_mail','2026-12-24 20:20:50.345936');
INSERT INTO fk_migration VALUES(11,'0011_compact_items','2026-12-24 20:20:50.347399');
INSERT INTO fk_migration VALUES(12,'0012_status_times','2026-12-24 20:20:50.348966');
INSERT INTO fk_migration VALUES(13,'0013_status_rules','2026-12-24 20:20:50.352369');
INSERT INTO fk_migration VALUES(14,'0014_related_items','2026-12-24 20:20:50.353427');
INSERT INTO fk_migration VALUES(15,'0015_automations','2026-12-24 20:20:50.356233');
INSERT INTO fk_migration VALUES(16,'0016_mappings','2026-12-24 20:20:50.357233');
INSERT INTO fk_migration VALUES(17,'0017_notifications','2026-12-24 20:20:50.360995');
INSERT INTO fk_migration VALUES(18,'0018_plain_records','2026-12-24 20:20:50.363629');
INSERT INTO fk_migration VALUES(19,'0019_senders','2026-12-24 20:20:50.364833');
INSERT INTO fk_migration VALUES(20,'0020_dashboards','2026-12-24 20:20:50.368143');
-- Triggers and indices on  fk_migration
CREATE UNIQUE INDEX "fk_migration_name" ON "fk_migration" ("name");

-- Table  fk_notification
DROP TABLE IF EXISTS fk_notification;
CREATE TABLE "fk_notification" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "item_id" INTEGER, "who" TEXT NOT NULL, "at" TEXT NOT NULL, "topic" TEXT, "reasons" TEXT NOT NULL, "read_at" TEXT, "mail_at" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE);
INSERT INTO fk_notification VALUES(1,'562f3e0f-50fe-4c38-91a0-042b98495e4d',2,7,'Automation “Greet”','2026-12-24T20:20:52.544Z',NULL,'[{"kind":"automation","text":["New: ",{"field":"name"}]}]',NULL,NULL);
-- Triggers and indices on  fk_notification
CREATE INDEX "fk_notification_item_id" ON "fk_notification" ("item_id");
CREATE INDEX "fk_notification_mail_at" ON "fk_notification" ("mail_at") WHERE ("mail_at" IS NOT NULL);
CREATE INDEX "fk_notification_user_id_number" ON "fk_notification" ("user_id", "number");

-- Table  fk_notification_choice
DROP TABLE IF EXISTS fk_notification_choice;
CREATE TABLE "fk_notification_choice" ("user_id" INTEGER NOT NULL PRIMARY KEY, "muted" TEXT NOT NULL, "unmailed" TEXT NOT NULL, "mailing" TEXT NOT NULL, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);

-- Table  fk_option_list
DROP TABLE IF EXISTS fk_option_list;
CREATE TABLE "fk_option_list" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "options" TEXT NOT NULL, "revision" INTEGER NOT NULL, "updated_at" TEXT NOT NULL);
INSERT INTO fk_option_list VALUES(1,'abe07b81-faf2-4726-a209-e49c21c2a01b','Trades','[{"key":"gas","title":"Gas"}]',1,'2026-12-24T20:20:52.069Z');
-- Triggers and indices on  fk_option_list
CREATE UNIQUE INDEX "fk_option_list_id" ON "fk_option_list" ("id");

-- Table  fk_public_form
DROP TABLE IF EXISTS fk_public_form;
CREATE TABLE "fk_public_form" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "secret" TEXT, "title" TEXT NOT NULL, "introduction" TEXT NOT NULL, "fields" TEXT NOT NULL, "closing" TEXT, "in_steps" INTEGER, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_public_form VALUES(1,'5ae7acfe-ada2-4149-99a7-132fbb08309b',2,'sample','Ask for a part','','[]','',0);
-- Triggers and indices on  fk_public_form
CREATE UNIQUE INDEX "fk_public_form_id" ON "fk_public_form" ("id");
CREATE UNIQUE INDEX "fk_public_form_secret" ON "fk_public_form" ("secret");
CREATE INDEX "fk_public_form_worktype_id" ON "fk_public_form" ("worktype_id");

-- Table  fk_reminder
DROP TABLE IF EXISTS fk_reminder;
CREATE TABLE "fk_reminder" ("item_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, "kind" TEXT NOT NULL, "due" TEXT NOT NULL, PRIMARY KEY ("item_id", "user_id"), FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);

-- Table  fk_reset
DROP TABLE IF EXISTS fk_reset;
CREATE TABLE "fk_reset" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "digest" TEXT NOT NULL, "made_by_id" INTEGER, "expires_at" TEXT NOT NULL, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE, FOREIGN KEY ("made_by_id") REFERENCES "fk_user" ("number"));
-- Triggers and indices on  fk_reset
CREATE UNIQUE INDEX "fk_reset_digest" ON "fk_reset" ("digest");
CREATE UNIQUE INDEX "fk_reset_id" ON "fk_reset" ("id");

-- Table  fk_revision
DROP TABLE IF EXISTS fk_revision;
CREATE TABLE "fk_revision" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "schema_id" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "version" INTEGER NOT NULL, "document" TEXT NOT NULL, "deleted" INTEGER NOT NULL, "note" TEXT NOT NULL, "author_id" INTEGER, "created_at" TEXT NOT NULL, FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("author_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_revision VALUES(1,'f1a99355-bdca-41d2-9db4-2ecf4946de1a',1,1,1,'{"name":"Strict","description":"","fields":[{"id":"cd84ee96-14fa-4b4e-abe9-037a527d7828","key":"note_text","title":"note_text","type":"text","max_length":100}]}',0,'',2,'2026-12-24T20:20:51.419Z');
INSERT INTO fk_revision VALUES(2,'8e73c2b7-8267-4738-a369-05c2739c3b1a',2,1,1,'{"name":"Live","description":"","fields":[{"id":"0054db32-5386-4302-8738-db044397d3c6","key":"cost","title":"Cost","type":"number"}]}',0,'',2,'2026-12-24T20:20:51.473Z');
INSERT INTO fk_revision VALUES(3,'1c3fa47f-efef-414c-8f97-6c4ee409d578',3,1,1,'{"name":"Versioned","description":"","fields":[{"id":"3faf221f-3e21-4456-9464-3d8c04e55b2a","key":"text","title":"text","type":"text"},{"id":"1f9f0ec6-2cb3-4a68-8632-834aa73ab751","key":"longtext","title":"longtext","type":"longtext"},{"id":"7e07dd75-b777-4557-bfa3-8e5d1f046034","key":"richtext","title":"richtext","type":"richtext"},{"id":"d2cda7c4-015d-4528-bc1d-d61a0119487b","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]"},{"id":"a25bed66-5987-400a-abd2-f99d6a3dbd17","key":"email","title":"email","type":"email"},{"id":"cb4dd283-48a0-4e84-933b-2c36eaad45ca","key":"url","title":"url","type":"url"},{"id":"56403c4d-181b-4afa-80f6-86364c54431c","key":"integer","title":"integer","type":"integer"},{"id":"709c1ecf-643c-432a-998f-32b7800ae344","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"]},{"id":"dd8d5a88-3cb7-4e95-b217-720b73ddf0a6","key":"checkbox","title":"checkbox","type":"checkbox"},{"id":"3798404a-9b7d-4ab5-8515-f7550e419317","key":"enum","title":"enum","type":"enum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"3acfa39c-27db-46ca-aa0e-3541a9bef935","key":"multienum","title":"multienum","type":"multienum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"56befb49-da0b-4649-adca-61921d656cae","key":"tag","title":"tag","type":"tag"},{"id":"20d24b2f-2de6-44ad-b92d-7c503a82d0ce","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}]},{"id":"05b25bbf-53e2-4258-8d91-da130606eafe","key":"time","title":"time","type":"time"},{"id":"ca47870a-c6ff-4e77-9b07-17589603f632","key":"datetime","title":"datetime","type":"datetime"},{"id":"43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8","key":"daterange","title":"daterange","type":"daterange"},{"id":"c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d","key":"object","title":"object","type":"object"},{"id":"47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a","key":"user","title":"user","type":"user"},{"id":"9360acf7-42c4-41c6-b831-cf888dbb7e3c","key":"reference","title":"reference","type":"reference"},{"id":"aee25daa-915f-4ef0-b4c9-b4d875280535","key":"attachment","title":"attachment","type":"attachment"}]}',0,'',2,'2026-12-24T20:20:51.720Z');
INSERT INTO fk_revision VALUES(4,'f7949178-1004-4e1c-adb3-edf07d277fb6',3,2,2,'{"name":"Versioned","description":"","fields":[{"id":"3faf221f-3e21-4456-9464-3d8c04e55b2a","key":"text","title":"text","type":"text"},{"id":"1f9f0ec6-2cb3-4a68-8632-834aa73ab751","key":"longtext","title":"longtext","type":"longtext"},{"id":"7e07dd75-b777-4557-bfa3-8e5d1f046034","key":"richtext","title":"richtext","type":"richtext"},{"id":"d2cda7c4-015d-4528-bc1d-d61a0119487b","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]"},{"id":"a25bed66-5987-400a-abd2-f99d6a3dbd17","key":"email","title":"email","type":"email"},{"id":"cb4dd283-48a0-4e84-933b-2c36eaad45ca","key":"url","title":"url","type":"url"},{"id":"56403c4d-181b-4afa-80f6-86364c54431c","key":"integer","title":"integer","type":"integer"},{"id":"709c1ecf-643c-432a-998f-32b7800ae344","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"]},{"id":"dd8d5a88-3cb7-4e95-b217-720b73ddf0a6","key":"checkbox","title":"checkbox","type":"checkbox"},{"id":"3798404a-9b7d-4ab5-8515-f7550e419317","key":"enum","title":"enum","type":"enum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"3acfa39c-27db-46ca-aa0e-3541a9bef935","key":"multienum","title":"multienum","type":"multienum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"56befb49-da0b-4649-adca-61921d656cae","key":"tag","title":"tag","type":"tag"},{"id":"20d24b2f-2de6-44ad-b92d-7c503a82d0ce","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}]},{"id":"05b25bbf-53e2-4258-8d91-da130606eafe","key":"time","title":"time","type":"time"},{"id":"ca47870a-c6ff-4e77-9b07-17589603f632","key":"datetime","title":"datetime","type":"datetime"},{"id":"43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8","key":"daterange","title":"daterange","type":"daterange"},{"id":"c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d","key":"object","title":"object","type":"object"},{"id":"47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a","key":"user","title":"user","type":"user"},{"id":"9360acf7-42c4-41c6-b831-cf888dbb7e3c","key":"reference","title":"reference","type":"reference"},{"id":"aee25daa-915f-4ef0-b4c9-b4d875280535","key":"attachment","title":"attachment","type":"attachment"},{"id":"84db9371-5650-47e8-8d66-081163e3a953","key":"new","title":"new","type":"text","required":true}]}',0,'',2,'2026-12-24T20:20:51.881Z');
INSERT INTO fk_revision VALUES(5,'83622d49-5d6d-46eb-aa1d-c46bb76a7d74',4,1,1,'{"name":"Customer","description":"","fields":[{"id":"22b6e89f-bd69-4e30-aeee-ded3172d18f5","key":"phone","title":"phone","type":"text"}]}',0,'',2,'2026-12-24T20:20:52.080Z');
INSERT INTO fk_revision VALUES(6,'20e22019-6c57-4013-9203-d98c7232f219',5,1,1,'{"name":"Visit","description":"","fields":[{"id":"52095be2-1847-489f-a066-8b153df50e18","key":"customer","title":"customer","type":"reference","worktypes":["60ba43e7-5a64-441f-9a57-dc6ea9c3c91b"]},{"id":"fdbb1e0f-d4cf-4c6f-b919-9d956893a487","key":"phone","title":"phone","type":"text","formula":"{customer.phone}"},{"id":"27540bea-0e94-4542-87d6-d15fd20f7bff","key":"trade","title":"trade","type":"enum","options":[{"key":"gas","title":"Gas"}],"aliases":["craft"],"option_list":"abe07b81-faf2-4726-a209-e49c21c2a01b"},{"id":"fd2d638f-468f-4149-9aca-9154c23e2221","key":"lines","title":"lines","type":"table","columns":[{"id":"a681745d-6725-4249-b82c-2231d68793e4","key":"qty","title":"qty","type":"integer"},{"id":"1cce824b-5bd9-45fd-b6e9-3125b8228f04","key":"amount","title":"amount","type":"number","formula":"{qty} * 2.5"}]},{"id":"5ff66221-34b9-41f2-9ef4-0febaffcccd1","key":"total","title":"total","type":"number","formula":"SUM({lines.amount})","checks":[{"formula":"{total} < 99"}]}],"related":[{"id":"60ba43e7-5a64-441f-9a57-dc6ea9c3c91b","name":"Customer","fields":[{"id":"22b6e89f-bd69-4e30-aeee-ded3172d18f5","key":"phone","title":"phone","type":"text"}],"builtins":[]}]}',0,'',2,'2026-12-24T20:20:52.375Z');
INSERT INTO fk_revision VALUES(7,'c3bdc63b-7684-426b-96d5-db69a2f11f62',4,2,1,'{"name":"Customer","description":"","fields":[{"id":"22b6e89f-bd69-4e30-aeee-ded3172d18f5","key":"phone","title":"phone","type":"text"},{"id":"265cbd70-f668-4b4f-9fa4-4a3c471665c6","key":"spent","title":"spent","type":"number","rollup":{"worktype":"cbc775bf-9b73-4728-8d3b-79ad02e47c92","via":"customer","function":"sum","of":"total"}}],"related":[{"id":"cbc775bf-9b73-4728-8d3b-79ad02e47c92","name":"Visit","fields":[{"id":"52095be2-1847-489f-a066-8b153df50e18","key":"customer","title":"customer","type":"reference","worktypes":["60ba43e7-5a64-441f-9a57-dc6ea9c3c91b"]},{"id":"5ff66221-34b9-41f2-9ef4-0febaffcccd1","key":"total","title":"total","type":"number"}],"builtins":[]}]}',0,'',2,'2026-12-24T20:20:52.419Z');
-- Triggers and indices on  fk_revision
CREATE UNIQUE INDEX "fk_revision_id" ON "fk_revision" ("id");
CREATE UNIQUE INDEX "fk_revision_schema_id_revision" ON "fk_revision" ("schema_id", "revision");

-- Table  fk_role
DROP TABLE IF EXISTS fk_role;
CREATE TABLE "fk_role" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "key" TEXT NOT NULL, "title" TEXT NOT NULL, "permissions" TEXT NOT NULL);
INSERT INTO fk_role VALUES(1,'16312b61-7612-41cf-b635-2cb016e19161','designer','Designer','["item.add","item.delete","item.edit","item.view","schema.add","schema.delete","schema.edit","schema.view","worktype.manage"]');
INSERT INTO fk_role VALUES(2,'75087a0e-2daf-477f-888c-905ab400dd13','member','Member','["item.add","item.delete","item.edit","item.view","schema.view"]');
INSERT INTO fk_role VALUES(3,'42191bd2-07fa-4f84-86c3-f2ee50e74985','viewer','Viewer','["item.view","schema.view"]');
-- Triggers and indices on  fk_role
CREATE UNIQUE INDEX "fk_role_id" ON "fk_role" ("id");
CREATE UNIQUE INDEX "fk_role_key" ON "fk_role" ("key");

-- Table  fk_running_total
DROP TABLE IF EXISTS fk_running_total;
CREATE TABLE "fk_running_total" ("item" TEXT NOT NULL, "field" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "signature" TEXT NOT NULL, "total" TEXT NOT NULL, PRIMARY KEY ("item", "field"), FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_running_total
CREATE INDEX "fk_running_total_worktype_id" ON "fk_running_total" ("worktype_id");

-- Table  fk_schema
DROP TABLE IF EXISTS fk_schema;
CREATE TABLE "fk_schema" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "policy" TEXT NOT NULL, "state" TEXT NOT NULL, "spaces" TEXT NOT NULL, "created_at" TEXT NOT NULL);
INSERT INTO fk_schema VALUES(1,'4a1d0a48-7b07-466f-9f1a-be38767c18f3','strict','active','[1]','2026-12-24T20:20:51.414Z');
INSERT INTO fk_schema VALUES(2,'195b82f0-c36b-47b6-a59a-66ecfedfabc6','live','active','[1]','2026-12-24T20:20:51.472Z');
INSERT INTO fk_schema VALUES(3,'296b69a4-1971-42ba-bd59-d499223c22b6','versioned','active','[1]','2026-12-24T20:20:51.719Z');
INSERT INTO fk_schema VALUES(4,'90805b4b-ecfd-4aca-978f-035068726ae3','live','active','[1]','2026-12-24T20:20:52.079Z');
INSERT INTO fk_schema VALUES(5,'06bf1802-efd0-470a-827b-0417a0ad0dc4','versioned','active','[1]','2026-12-24T20:20:52.375Z');
-- Triggers and indices on  fk_schema
CREATE UNIQUE INDEX "fk_schema_id" ON "fk_schema" ("id");

-- Table  fk_search
DELETE FROM sqlite_schema WHERE name='fk_search' AND type='table';
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql) VALUES('table','fk_search','fk_search',0,'CREATE VIRTUAL TABLE fk_search USING fts5(tokens, content='''', contentless_delete=1, detail=none, tokenize="ascii tokenchars ''!""#$%&''''()*+,-./:;<=>?@[\]^_`{|}~''")');

-- Table  fk_search_config
DROP TABLE IF EXISTS fk_search_config;
CREATE TABLE 'fk_search_config'(k PRIMARY KEY, v) WITHOUT ROWID;
INSERT INTO fk_search_config VALUES('version',4);

-- Table  fk_search_data
DROP TABLE IF EXISTS fk_search_data;
CREATE TABLE 'fk_search_data'(id INTEGER PRIMARY KEY, block BLOB);
INSERT INTO fk_search_data VALUES(1,X'07813C');
INSERT INTO fk_search_data VALUES(10,X'00000000FF000001010A0D000A0101010101000001020101020201010103010103030000010401010404010101050101050501010106010106060000010701010707000001080101080800000109010109090000010A01010A0A000001');
INSERT INTO fk_search_data VALUES(137438953473,X'0000004D073031343A6570740104046B6570740104027074010401740103055E6B6570740102063A6669727374010304697273740103037273740103027374010301740102065E6669727374010409070504080907060504');
INSERT INTO fk_search_data VALUES(274877906945,X'000000420830313A617368656402030164020302656402030368656402030672617368656402030473686564020307747261736865640202085E7472617368656402040A04050609070A');
INSERT INTO fk_search_data VALUES(412316860417,X'00000024063031353A6D7003040170030503756D70030403756D700303055E70756D70030408040606');
INSERT INTO fk_search_data VALUES(549755813889,X'000003EB083032393A66756C6C0404016C0405016C040403756C6C0403055E66756C6C04010434323A2704050771756F74656427040402642704040165040502642704040667726F7373650404046F7373650405047465642704040771756F74656427040405726F7373650404027365040502736504040474656427040406756F74656427040403E29C930403165E67726F737365C2A0E29C93C2A02771756F74656427040203333A2E040401610405016E0404046465782E0404016504050172040502782E040501790404016604040367657204040368616E04050165040406696E6465782E0404036B65790404066C6F6E6765720404016E0405046465782E0405036765720404026F660405046E676572040401720404047468616E04060165040402782E0404017904031E5E6C6F6E676572C2A07468616EC2A061C2A06B6579C2A06F66C2A0746865040203343A2A0405012A040606626F6C642A2A040506626F6C642A2A040406626F6C642A2A040403642A2A0404046C642A2A0404056F6C642A2A0403095E2A2A626F6C642A2A040207353A2D303132330404043031323304040331323304040232330404013304040761622D30313233040406622D303132330403085E61622D30313233040206363A2E636F6D04040C406578616D706C652E636F6D040409616D706C652E636F6D040403636F6D040405652E636F6D04050A78616D706C652E636F6D0404066C652E636F6D0404016D040507706C652E636F6D0404026F6D04050B7274406578616D706C652E040407706C652E636F6D04050B6F7274406578616D706C6504050B706F7274406578616D706C04040C7274406578616D706C652E6304040C737570706F7274406578616D04040C74406578616D706C652E636F04040C7570706F7274406578616D7004040A78616D706C652E636F6D0403145E737570706F7274406578616D706C652E636F6D040207373A2E636F6D2F0404012F04050B2F6578616D706C652E636F04050B6578616D706C652E636F6D04040C3A2F2F6578616D706C652E6304040A616D706C652E636F6D2F040404636F6D2F040406652E636F6D2F04050B78616D706C652E636F6D2F04040C68747470733A2F2F6578616D0404076C652E636F6D2F0404026D2F040508706C652E636F6D2F0404036F6D2F040408706C652E636F6D2F04050B733A2F2F6578616D706C6504040C733A2F2F6578616D706C652E04040C7470733A2F2F6578616D706C04050B7470733A2F2F6578616D7004040B78616D706C652E636F6D2F0403155E68747470733A2F2F6578616D706C652E636F6D2F04010435333A650404026E650404016F0405026E6504040374776F040402776F0403045E6F6E6504040374776F04040A04040608070A0504050907070A08050507090619060404070404050404060604090609040706050704070405042106040909090607080C0A070605040A090B090F0C06080D09040A050E0A0E0E0F0F0F0F0D170A040E0E0F0D07090E0F0A050B060B0E0F0F0E0E1807050405060507');
INSERT INTO fk_search_data VALUES(687194767361,X'000003F8083032393A66756C6C0404016C0405016C040403756C6C0403055E66756C6C04010434323A270405086368616E67656427040406616E676564270404086368616E67656427040402642704040165040502642704040467656427040505726F73736504040768616E676564270404056E676564270404046F737365040405726F73736504040273650405027365040403E29C930403175E67726F737365C2A0E29C93C2A0276368616E67656427040203333A2E040401610405016E0404046465782E0404016504050172040502782E040501790404016604040367657204040368616E04050165040406696E6465782E0404036B65790404066C6F6E6765720404016E0405046465782E0405036765720404026F660405046E676572040401720404047468616E04060165040402782E0404017904031E5E6C6F6E676572C2A07468616EC2A061C2A06B6579C2A06F66C2A0746865040203343A2A0405012A040606626F6C642A2A040506626F6C642A2A040406626F6C642A2A040403642A2A0404046C642A2A0404056F6C642A2A0403095E2A2A626F6C642A2A040207353A2D303132330404043031323304040331323304040232330404013304040761622D30313233040406622D303132330403085E61622D30313233040206363A2E636F6D04040C406578616D706C652E636F6D040409616D706C652E636F6D040403636F6D040405652E636F6D04050A78616D706C652E636F6D0404066C652E636F6D0404016D040507706C652E636F6D0404026F6D04050B7274406578616D706C652E040407706C652E636F6D04050B6F7274406578616D706C6504050B706F7274406578616D706C04040C7274406578616D706C652E6304040C737570706F7274406578616D04040C74406578616D706C652E636F04040C7570706F7274406578616D7004040A78616D706C652E636F6D0403145E737570706F7274406578616D706C652E636F6D040207373A2E636F6D2F0404012F04050B2F6578616D706C652E636F04050B6578616D706C652E636F6D04040C3A2F2F6578616D706C652E6304040A616D706C652E636F6D2F040404636F6D2F040406652E636F6D2F04050B78616D706C652E636F6D2F04040C68747470733A2F2F6578616D0404076C652E636F6D2F0404026D2F040508706C652E636F6D2F0404036F6D2F040408706C652E636F6D2F04050B733A2F2F6578616D706C6504040C733A2F2F6578616D706C652E04040C7470733A2F2F6578616D706C04050B7470733A2F2F6578616D7004040B78616D706C652E636F6D2F0403155E68747470733A2F2F6578616D706C652E636F6D2F04010435333A650404026E650404016F0405026E6504040374776F040402776F0403045E6F6E6504040374776F04040A04040608070B090B05040507080A0807080505061A060404070404050404060604090609040706050704070405042106040909090607080C0A070605040A090B090F0C06080D09040A050E0A0E0E0F0F0F0F0D170A040E0E0F0D07090E0F0A050B060B0E0F0F0E0E1807050405060507');
INSERT INTO fk_search_data VALUES(824633720833,X'000000B80430303A2AFFFFFFFFFFFFFFFFFF0408636F6D6D656E742AFFFFFFFFFFFFFFFFFF030161FFFFFFFFFFFFFFFFFF0308636F6D6D656E742AFFFFFFFFFFFFFFFFFF0304656E742AFFFFFFFFFFFFFFFFFF03056D656E742AFFFFFFFFFFFFFFFFFF04056D656E742AFFFFFFFFFFFFFFFFFF03036E742AFFFFFFFFFFFFFFFFFF03076F6D6D656E742AFFFFFFFFFFFFFFFFFF0302742AFFFFFFFFFFFFFFFFFF020D5E61C2A02A636F6D6D656E742AFFFFFFFFFFFFFFFFFF040E130C130F10100E120D');
INSERT INTO fk_search_data VALUES(962072674305,X'00000071053032393A31050403617973050406657273696F6E050403696F6E0504016E0504026F6E0504057273696F6E05040173050503696F6E050504746179730504047461797305040776657273696F6E05040279730503165E7374617973C2A06F6EC2A076657273696F6EC2A031050407060906040508040607070A05');
INSERT INTO fk_search_data VALUES(1099511627777,X'0000042B083032393A66756C6C0404016C0405016C040403756C6C0403055E66756C6C04010434323A270405086368616E67656427040406616E676564270404086368616E67656427040402642704040165040502642704040467656427040505726F73736504040768616E676564270404056E676564270404046F737365040405726F73736504040273650405027365040403E29C930403175E67726F737365C2A0E29C93C2A0276368616E67656427040203333A2E040401610405016E0404046465782E0404016504050172040502782E040501790404016604040367657204040368616E04050165040406696E6465782E0404036B65790404066C6F6E6765720404016E0405046465782E0405036765720404026F660405046E676572040401720404047468616E04060165040402782E0404017904031E5E6C6F6E676572C2A07468616EC2A061C2A06B6579C2A06F66C2A0746865040203343A2A0405012A040606626F6C642A2A040506626F6C642A2A040406626F6C642A2A040403642A2A0404046C642A2A0404056F6C642A2A0403095E2A2A626F6C642A2A040207353A2D303132330404043031323304040331323304040232330404013304040761622D30313233040406622D303132330403085E61622D30313233040206363A2E636F6D04040C406578616D706C652E636F6D040409616D706C652E636F6D040403636F6D040405652E636F6D04050A78616D706C652E636F6D0404066C652E636F6D0404016D040507706C652E636F6D0404026F6D04050B7274406578616D706C652E040407706C652E636F6D04050B6F7274406578616D706C6504050B706F7274406578616D706C04040C7274406578616D706C652E6304040C737570706F7274406578616D04040C74406578616D706C652E636F04040C7570706F7274406578616D7004040A78616D706C652E636F6D0403145E737570706F7274406578616D706C652E636F6D040207373A2E636F6D2F0404012F04050B2F6578616D706C652E636F04050B6578616D706C652E636F6D04040C3A2F2F6578616D706C652E6304040A616D706C652E636F6D2F040404636F6D2F040406652E636F6D2F04050B78616D706C652E636F6D2F04040C68747470733A2F2F6578616D0404076C652E636F6D2F0404026D2F040508706C652E636F6D2F0404036F6D2F040408706C652E636F6D2F04050B733A2F2F6578616D706C6504040C733A2F2F6578616D706C652E04040C7470733A2F2F6578616D706C04050B7470733A2F2F6578616D7004040B78616D706C652E636F6D2F0403155E68747470733A2F2F6578616D706C652E636F6D2F04010435333A650404026E650404016F0405026E6504040374776F040402776F0403045E6F6E6504040374776F04010436323A64040402656404040666696C6C6564040405696C6C65640404036C65640405036C65640403075E66696C6C656404040A04040608070B090B05040507080A0807080505061A060404070404050404060604090609040706050704070405042106040909090607080C0A070605040A090B090F0C06080D09040A050E0A0E0E0F0F0F0F0D170A040E0E0F0D07090E0F0A050B060B0E0F0F0E0E180705040506050706070509080606');
INSERT INTO fk_search_data VALUES(1236950581249,X'0000004D093036333A6465706F7406040465706F740604026F74060403706F74060401740603065E6465706F7406010437363A30060501300605033130300604033130300603055E3031303006040B070506040907040606');
INSERT INTO fk_search_data VALUES(1374389534721,X'00000061063037373A6365070401650705057276696365070403696365070405727669636507040773657276696365070404766963650703085E7365727669636507010439313A30070501300705033130300704033130300703055E30313030070408040806080A070B07040606');
INSERT INTO fk_search_data VALUES(9007474132647936,X'04000000000000010000000000000000000000020000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
INSERT INTO fk_search_data VALUES(9007749010554880,X'04000000000000010000000000000000000000000000000000000004000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
INSERT INTO fk_search_data VALUES(9007886449508352,X'04000000000000010000000000000000000000000000000000000004000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');

-- Table  fk_search_docsize
DROP TABLE IF EXISTS fk_search_docsize;
CREATE TABLE 'fk_search_docsize'(id INTEGER PRIMARY KEY, sz BLOB, origin INTEGER);
INSERT INTO fk_search_docsize VALUES(-1,X'0B',6);
INSERT INTO fk_search_docsize VALUES(1,X'0B',1);
INSERT INTO fk_search_docsize VALUES(3,X'05',3);
INSERT INTO fk_search_docsize VALUES(4,X'79',8);
INSERT INTO fk_search_docsize VALUES(5,X'10',7);
INSERT INTO fk_search_docsize VALUES(6,X'0B',9);
INSERT INTO fk_search_docsize VALUES(7,X'0D',10);

-- Table  fk_search_idx
DROP TABLE IF EXISTS fk_search_idx;
CREATE TABLE 'fk_search_idx'(segid, term, pgno, PRIMARY KEY(segid, term)) WITHOUT ROWID;
INSERT INTO fk_search_idx VALUES(1,X'',2);
INSERT INTO fk_search_idx VALUES(2,X'',2);
INSERT INTO fk_search_idx VALUES(3,X'',2);
INSERT INTO fk_search_idx VALUES(4,X'',2);
INSERT INTO fk_search_idx VALUES(5,X'',2);
INSERT INTO fk_search_idx VALUES(6,X'',2);
INSERT INTO fk_search_idx VALUES(7,X'',2);
INSERT INTO fk_search_idx VALUES(8,X'',2);
INSERT INTO fk_search_idx VALUES(9,X'',2);
INSERT INTO fk_search_idx VALUES(10,X'',2);

-- Table  fk_search_tokens
DELETE FROM sqlite_schema WHERE name='fk_search_tokens' AND type='table';
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql) VALUES('table','fk_search_tokens','fk_search_tokens',0,'CREATE VIRTUAL TABLE fk_search_tokens USING fts5vocab(fk_search, instance)');

-- Table  fk_sent_key
DROP TABLE IF EXISTS fk_sent_key;
CREATE TABLE "fk_sent_key" ("schema_id" INTEGER NOT NULL, "field" TEXT NOT NULL, "key" TEXT NOT NULL, "option" TEXT NOT NULL, "token_id" INTEGER NOT NULL, "at" TEXT NOT NULL, PRIMARY KEY ("schema_id", "field", "key", "option", "token_id"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("token_id") REFERENCES "fk_token" ("number") ON DELETE CASCADE);

-- Table  fk_sign_in
DROP TABLE IF EXISTS fk_sign_in;
CREATE TABLE "fk_sign_in" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "digest" TEXT NOT NULL, "browser" TEXT NOT NULL, "address" TEXT NOT NULL, "created_at" TEXT NOT NULL, "expires_at" TEXT NOT NULL, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_sign_in
CREATE UNIQUE INDEX "fk_sign_in_digest" ON "fk_sign_in" ("digest");
CREATE UNIQUE INDEX "fk_sign_in_id" ON "fk_sign_in" ("id");
CREATE INDEX "fk_sign_in_user_id" ON "fk_sign_in" ("user_id");

-- Table  fk_sign_on
DROP TABLE IF EXISTS fk_sign_on;
CREATE TABLE "fk_sign_on" ("issuer" TEXT NOT NULL, "subject" TEXT NOT NULL, "user_id" INTEGER NOT NULL, PRIMARY KEY ("issuer", "subject"), FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_sign_on
CREATE INDEX "fk_sign_on_user_id" ON "fk_sign_on" ("user_id");

-- Table  fk_slot
DROP TABLE IF EXISTS fk_slot;
CREATE TABLE "fk_slot" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "field" TEXT NOT NULL, "type" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_slot VALUES(1,'e3125aec-89e2-4b0d-8db8-35d9dc849a5a',1,'name','text');
INSERT INTO fk_slot VALUES(2,'167b120a-cac8-485b-9132-91550d8f2b7c',1,'description','longtext');
INSERT INTO fk_slot VALUES(3,'8c02614b-09e1-4157-8e40-693259c4c57b',1,'status','enum');
INSERT INTO fk_slot VALUES(4,'3f448b50-5fdf-42b5-96a7-cc93eada821d',1,'assignee','user');
INSERT INTO fk_slot VALUES(5,'d96c2d08-52f0-4232-8024-a4905e641b24',1,'priority','integer');
INSERT INTO fk_slot VALUES(6,'7fb60eab-83b8-488e-ab29-d270004f91af',1,'due','datetime');
INSERT INTO fk_slot VALUES(7,'3114885c-acdc-4f02-8483-de8f524d6d6e',1,'workbin','enum');
INSERT INTO fk_slot VALUES(8,'502c20c8-e526-4985-8bb6-78bc8c8cf279',1,'version','integer');
INSERT INTO fk_slot VALUES(9,'f1320659-d7e5-485e-b6eb-03dd679edbd2',1,'created_at','datetime');
INSERT INTO fk_slot VALUES(10,'1b4759c6-7bbf-4561-aa38-876a3f32335f',1,'created_by','user');
INSERT INTO fk_slot VALUES(11,'4889d059-fece-4700-8ae7-d5b9cd5b3323',1,'updated_at','datetime');
INSERT INTO fk_slot VALUES(12,'f6621659-29bd-485a-99f8-22ea840e1db7',1,'status_since','datetime');
INSERT INTO fk_slot VALUES(13,'058f5b8e-1e2c-47b8-86e1-ce8a5fd61591',1,'closed_at','datetime');
INSERT INTO fk_slot VALUES(14,'2a9678f3-288b-45e3-949c-f5f538d607be',1,'cd84ee96-14fa-4b4e-abe9-037a527d7828','text');
INSERT INTO fk_slot VALUES(15,'e582230a-312d-4fb4-8852-c8c9a6a3ed8a',2,'name','text');
INSERT INTO fk_slot VALUES(16,'044fa94e-8c46-4d2d-876d-0de1a3d8d359',2,'description','longtext');
INSERT INTO fk_slot VALUES(17,'01a7e8a4-98b8-4ea6-b883-23f8a72cc671',2,'status','enum');
INSERT INTO fk_slot VALUES(18,'3fa9f2ae-2a76-41e6-b123-d7ab77d6c1ea',2,'assignee','user');
INSERT INTO fk_slot VALUES(19,'a8008478-97b7-497d-9a2f-fe1e48b3da0b',2,'priority','integer');
INSERT INTO fk_slot VALUES(20,'4b04969c-c1b0-429f-94d8-a9025f809f1c',2,'due','datetime');
INSERT INTO fk_slot VALUES(21,'2be1fbac-eca7-4cd1-8d49-e89b0f0e920d',2,'workbin','enum');
INSERT INTO fk_slot VALUES(22,'4cbdaf6e-ac94-4773-bd62-e2a7b1978505',2,'version','integer');
INSERT INTO fk_slot VALUES(23,'d9590d60-86c9-4d82-95da-9e99f18eec5e',2,'created_at','datetime');
INSERT INTO fk_slot VALUES(24,'7e504553-a105-48e2-af3f-20a7a3c16081',2,'created_by','user');
INSERT INTO fk_slot VALUES(25,'76bea3bd-6e28-4116-9ddb-edc77988b15a',2,'updated_at','datetime');
INSERT INTO fk_slot VALUES(26,'24483bb7-d274-4ce0-88b0-902417916a82',2,'status_since','datetime');
INSERT INTO fk_slot VALUES(27,'88780638-d2b0-4850-9883-6ba5ec38efd0',2,'closed_at','datetime');
INSERT INTO fk_slot VALUES(28,'b6f01796-99ac-4051-893a-64a7c3e58d68',2,'0054db32-5386-4302-8738-db044397d3c6','number');
INSERT INTO fk_slot VALUES(29,'925ea469-23b9-43c8-a2d9-082bae92a7e2',3,'name','text');
INSERT INTO fk_slot VALUES(30,'98e36020-fa0e-4dd6-8091-2998d76aa564',3,'description','longtext');
INSERT INTO fk_slot VALUES(31,'151d2c55-ce01-46db-ae6c-41225110f94b',3,'status','enum');
INSERT INTO fk_slot VALUES(32,'5f46b4bc-1a4b-4c7f-ac94-bfc84a03786a',3,'assignee','user');
INSERT INTO fk_slot VALUES(33,'1b8f0055-e74e-4153-9d17-a2a0f79ea88b',3,'priority','integer');
INSERT INTO fk_slot VALUES(34,'1f10543a-017b-4881-8dc5-819eea6f4610',3,'due','datetime');
INSERT INTO fk_slot VALUES(35,'4ffabddc-f61e-488b-a994-41f066740243',3,'workbin','enum');
INSERT INTO fk_slot VALUES(36,'49c791a2-63af-4395-a25b-d791f8545063',3,'version','integer');
INSERT INTO fk_slot VALUES(37,'16ceed57-cb28-45fa-ac7d-3c5e50f64059',3,'created_at','datetime');
INSERT INTO fk_slot VALUES(38,'aa26c2de-44e7-4307-91a1-e00f3f4e6736',3,'created_by','user');
INSERT INTO fk_slot VALUES(39,'eda414d6-4bef-4fe4-8b25-ebc86fa87a8d',3,'updated_at','datetime');
INSERT INTO fk_slot VALUES(40,'8b49e0ba-c819-45e9-8aaa-3010e1d0d8b2',3,'status_since','datetime');
INSERT INTO fk_slot VALUES(41,'799d2a99-4aa2-45c7-bede-c3aed406a364',3,'closed_at','datetime');
INSERT INTO fk_slot VALUES(42,'b3d6f460-77c1-4f55-96f6-d6995fdc6023',3,'3faf221f-3e21-4456-9464-3d8c04e55b2a','text');
INSERT INTO fk_slot VALUES(43,'d51b10be-124c-4ecb-9e2a-270d064cb850',3,'1f9f0ec6-2cb3-4a68-8632-834aa73ab751','longtext');
INSERT INTO fk_slot VALUES(44,'fd8aa038-8b2d-448b-a290-d356631617f7',3,'7e07dd75-b777-4557-bfa3-8e5d1f046034','richtext');
INSERT INTO fk_slot VALUES(45,'fda2f8d5-3be7-451d-b36a-60e28138dfbc',3,'d2cda7c4-015d-4528-bc1d-d61a0119487b','identifier');
INSERT INTO fk_slot VALUES(46,'faa8c3ad-d9e0-404a-a7fa-2781773ae355',3,'a25bed66-5987-400a-abd2-f99d6a3dbd17','email');
INSERT INTO fk_slot VALUES(47,'b76a8d09-d93d-48f4-8e50-91fe4508cd51',3,'cb4dd283-48a0-4e84-933b-2c36eaad45ca','url');
INSERT INTO fk_slot VALUES(48,'a0da7773-f9fc-4b48-af44-21095a498237',3,'56403c4d-181b-4afa-80f6-86364c54431c','integer');
INSERT INTO fk_slot VALUES(49,'f0344200-0fc9-46f3-ad6c-68b997dc4ea2',3,'709c1ecf-643c-432a-998f-32b7800ae344','number');
INSERT INTO fk_slot VALUES(50,'0c56c20a-7147-44d4-b29a-6b09d03657b1',3,'dd8d5a88-3cb7-4e95-b217-720b73ddf0a6','checkbox');
INSERT INTO fk_slot VALUES(51,'4e492b59-ba69-4ceb-bd3b-aa66dac856b1',3,'3798404a-9b7d-4ab5-8515-f7550e419317','enum');
INSERT INTO fk_slot VALUES(52,'c26f07b5-911a-4057-a84b-b79b6d88359b',3,'3acfa39c-27db-46ca-aa0e-3541a9bef935','multienum');
INSERT INTO fk_slot VALUES(53,'9a5694d3-9a7f-4e57-a3d6-522562eafdfb',3,'56befb49-da0b-4649-adca-61921d656cae','tag');
INSERT INTO fk_slot VALUES(54,'a65c82b6-e774-4e89-8d2d-3d815186fa39',3,'20d24b2f-2de6-44ad-b92d-7c503a82d0ce','date');
INSERT INTO fk_slot VALUES(55,'da9c81cb-98d4-466b-959f-6e1da132afb5',3,'05b25bbf-53e2-4258-8d91-da130606eafe','time');
INSERT INTO fk_slot VALUES(56,'240efcac-0076-4262-9083-6846a4e37619',3,'ca47870a-c6ff-4e77-9b07-17589603f632','datetime');
INSERT INTO fk_slot VALUES(57,'5167946a-8d4b-4b3b-8fdd-9122a43a4ae6',3,'43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8','daterange');
INSERT INTO fk_slot VALUES(58,'99383c33-293d-4b1b-a7d8-29de1373d211',3,'c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d','object');
INSERT INTO fk_slot VALUES(59,'30fe8076-ec27-46d2-8ad1-e12e3c5d9805',3,'47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a','user');
INSERT INTO fk_slot VALUES(60,'7d89359f-dac4-4651-9bf2-d4439e46040a',3,'9360acf7-42c4-41c6-b831-cf888dbb7e3c','reference');
INSERT INTO fk_slot VALUES(61,'ce685c18-9762-4280-88ce-b758c78f9604',3,'aee25daa-915f-4ef0-b4c9-b4d875280535','attachment');
INSERT INTO fk_slot VALUES(62,'f07dd3f6-b5bb-4b61-acdc-cda62ee631ad',3,'84db9371-5650-47e8-8d66-081163e3a953','text');
INSERT INTO fk_slot VALUES(63,'3c059054-ca84-4fc2-a297-bf3e81b85043',4,'name','text');
INSERT INTO fk_slot VALUES(64,'5fbe4534-2219-42e3-a9c4-c766888912ac',4,'description','longtext');
INSERT INTO fk_slot VALUES(65,'c304d485-3a88-4148-8c6c-f5e2158cff25',4,'status','enum');
INSERT INTO fk_slot VALUES(66,'9f7d8096-7f8f-49e9-b86b-aed93c9a28e2',4,'assignee','user');
INSERT INTO fk_slot VALUES(67,'8012c31b-af9a-42dc-acd7-5079c5984ae5',4,'priority','integer');
INSERT INTO fk_slot VALUES(68,'a33c7e35-04f9-45b7-9a2e-61873a50ecdf',4,'due','datetime');
INSERT INTO fk_slot VALUES(69,'cef1f9af-1b61-426d-8acd-9dd3cf6b5cff',4,'workbin','enum');
INSERT INTO fk_slot VALUES(70,'20798b26-ea88-4bc4-8824-bd50132d4c22',4,'version','integer');
INSERT INTO fk_slot VALUES(71,'dd5b1b6c-9ced-441b-bdaf-0e4ecb5a64c6',4,'created_at','datetime');
INSERT INTO fk_slot VALUES(72,'c425532d-e856-42a9-b6a3-b701467a46ca',4,'created_by','user');
INSERT INTO fk_slot VALUES(73,'49379b26-28ce-4b78-8f88-1775d5cf624d',4,'updated_at','datetime');
INSERT INTO fk_slot VALUES(74,'2d0a4e61-7007-4e7f-9df9-01c41138882f',4,'status_since','datetime');
INSERT INTO fk_slot VALUES(75,'31a6a9d0-af4b-4a7a-9c9d-c566320d82b0',4,'closed_at','datetime');
INSERT INTO fk_slot VALUES(76,'dfe4cac0-e718-4102-9f29-cfbf9e0d35b5',4,'22b6e89f-bd69-4e30-aeee-ded3172d18f5','text');
INSERT INTO fk_slot VALUES(77,'ebd4fac1-612b-464e-8faf-af669a9b5509',5,'name','text');
INSERT INTO fk_slot VALUES(78,'f2ed72f3-0efd-46a3-b815-19719dd21277',5,'description','longtext');
INSERT INTO fk_slot VALUES(79,'bc180e51-a01e-4bb4-87fa-6fa7592e7ad3',5,'status','enum');
INSERT INTO fk_slot VALUES(80,'64b1bb93-d57f-4060-8879-ea975b9652f4',5,'assignee','user');
INSERT INTO fk_slot VALUES(81,'61793d29-5049-4f18-961d-73cf46e9b1af',5,'priority','integer');
INSERT INTO fk_slot VALUES(82,'fc1c0c59-a1f0-4d0f-87ae-84c89085cf32',5,'due','datetime');
INSERT INTO fk_slot VALUES(83,'efab4ebf-b54c-4000-9dd9-45df14ce06e8',5,'workbin','enum');
INSERT INTO fk_slot VALUES(84,'c7868547-a863-428d-b13e-69a171e6e677',5,'version','integer');
INSERT INTO fk_slot VALUES(85,'10c5b7d0-60e4-4495-9163-8dfd4bd57347',5,'created_at','datetime');
INSERT INTO fk_slot VALUES(86,'348960ef-6f06-4ace-b55b-5900ffd38321',5,'created_by','user');
INSERT INTO fk_slot VALUES(87,'fa29e1e6-1ead-4183-a307-dc96ad4317d9',5,'updated_at','datetime');
INSERT INTO fk_slot VALUES(88,'9d2bb057-7341-498e-8f9b-69d5bcc39864',5,'status_since','datetime');
INSERT INTO fk_slot VALUES(89,'9e36330c-7594-40b4-be4b-b9064c82c55d',5,'closed_at','datetime');
INSERT INTO fk_slot VALUES(90,'7f238bbd-677e-441e-869e-a9a47d6a4f5d',5,'52095be2-1847-489f-a066-8b153df50e18','reference');
INSERT INTO fk_slot VALUES(91,'d3461cf2-df12-4d59-97f5-95dc6e55b87a',5,'fdbb1e0f-d4cf-4c6f-b919-9d956893a487','text');
INSERT INTO fk_slot VALUES(92,'ba95bf2b-9a42-4721-80d4-674010a17606',5,'27540bea-0e94-4542-87d6-d15fd20f7bff','enum');
INSERT INTO fk_slot VALUES(93,'f55495c1-aa76-4257-bf91-ce0397e557d3',5,'fd2d638f-468f-4149-9aca-9154c23e2221','table');
INSERT INTO fk_slot VALUES(94,'2c173793-bf50-4fa9-b061-73aaa310f61c',5,'a681745d-6725-4249-b82c-2231d68793e4','integer');
INSERT INTO fk_slot VALUES(95,'77c9c06f-1f97-4433-81ee-98d0d9da4013',5,'1cce824b-5bd9-45fd-b6e9-3125b8228f04','number');
INSERT INTO fk_slot VALUES(96,'3b94795f-7d8d-43d2-984c-241331002f43',5,'5ff66221-34b9-41f2-9ef4-0febaffcccd1','number');
INSERT INTO fk_slot VALUES(97,'c4b7ecd2-a3b4-4a7d-9679-be3d27ceeae2',4,'265cbd70-f668-4b4f-9fa4-4a3c471665c6','number');
-- Triggers and indices on  fk_slot
CREATE UNIQUE INDEX "fk_slot_id" ON "fk_slot" ("id");
CREATE UNIQUE INDEX "fk_slot_worktype_id_field_type" ON "fk_slot" ("worktype_id", "field", "type");

-- Table  fk_space
DROP TABLE IF EXISTS fk_space;
CREATE TABLE "fk_space" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "time_zone" TEXT);
INSERT INTO fk_space VALUES(1,'66fbc368-9c28-4990-855e-593d8bbb4981','Main',NULL);
-- Triggers and indices on  fk_space
CREATE UNIQUE INDEX "fk_space_id" ON "fk_space" ("id");

-- Table  fk_stale_item
DROP TABLE IF EXISTS fk_stale_item;
CREATE TABLE "fk_stale_item" ("item" INTEGER NOT NULL PRIMARY KEY, "depth" INTEGER NOT NULL);

-- Table  fk_status
DROP TABLE IF EXISTS fk_status;
CREATE TABLE "fk_status" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "category" TEXT NOT NULL, "description" TEXT NOT NULL, "colour" TEXT NOT NULL, "position" INTEGER NOT NULL, "is_default" INTEGER NOT NULL, "destinations" TEXT NOT NULL, "extras" TEXT NOT NULL, "rules" TEXT, "former_names" TEXT, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_status VALUES(1,'4e2a7158-2e23-407e-a475-f3b951de4328',1,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(2,'90801424-87ae-402c-bf02-b8c5319e2d18',1,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(3,'58a37ae3-5d62-4d5d-834b-d84c05fe40fe',1,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(4,'92746302-7b4c-48c7-a6a6-a1364b64072c',2,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(5,'4a647882-d894-4cde-b005-e4049867b8bb',2,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(6,'dc1ae1b4-661e-4e1c-958b-130d2cf5aefe',2,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(7,'2e79dfda-5f75-45f1-93c1-35c12e9d90bf',3,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(8,'84cd9456-c80d-4d78-8079-8caa8868f126',3,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(9,'ecd40452-01cc-45b5-bfd4-8072d1241915',3,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(10,'27bff900-2b88-4d21-84e2-3526c2a9688b',4,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(11,'c0523b46-fa44-483b-b052-89e78a9a9356',4,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(12,'736e6aed-ca76-41f3-9516-09b48e2d1484',4,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(13,'10dfad11-e751-45dd-b380-d8bdef6a739b',5,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(14,'ce1da359-0110-493f-a679-9f3f7baf8d2d',5,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(15,'9afe63e1-bdcf-4896-b4f3-fb7c143c6d09',5,'Closed','closed','','green',2,0,'[]','{}','{"requires":["27540bea-0e94-4542-87d6-d15fd20f7bff"],"checks":[],"movers":{"roles":[],"fields":[],"not_creator":false},"locks":[],"locks_all":true,"start":true}','[]');
-- Triggers and indices on  fk_status
CREATE UNIQUE INDEX "fk_status_id" ON "fk_status" ("id");

-- Table  fk_tally
DROP TABLE IF EXISTS fk_tally;
CREATE TABLE "fk_tally" ("worktype_id" INTEGER NOT NULL PRIMARY KEY, "items" INTEGER NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_tally VALUES(1,1);
INSERT INTO fk_tally VALUES(2,1);
INSERT INTO fk_tally VALUES(3,2);
INSERT INTO fk_tally VALUES(4,1);
INSERT INTO fk_tally VALUES(5,1);

-- Table  fk_ticket
DROP TABLE IF EXISTS fk_ticket;
CREATE TABLE "fk_ticket" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "kind" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "document" TEXT NOT NULL, "job_id" INTEGER, "created_at" TEXT NOT NULL, "started_at" TEXT, "withdrawn_at" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE, FOREIGN KEY ("job_id") REFERENCES "fk_job" ("number") ON DELETE CASCADE);
-- Triggers and indices on  fk_ticket
CREATE UNIQUE INDEX "fk_ticket_id" ON "fk_ticket" ("id");
CREATE INDEX "fk_ticket_user_id" ON "fk_ticket" ("user_id");

-- Table  fk_token
DROP TABLE IF EXISTS fk_token;
CREATE TABLE "fk_token" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "digest" TEXT NOT NULL, "read_only" INTEGER NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_token VALUES(1,'30ce9254-8557-455e-ae70-59523c5451bb',2,'','7e5034ce233fc1cae2f24f70cd3e3d928065de8dce48d1abc1a65fbd3ed82121',0,'2026-12-24T20:20:51.400Z');
-- Triggers and indices on  fk_token
CREATE UNIQUE INDEX "fk_token_digest" ON "fk_token" ("digest");
CREATE UNIQUE INDEX "fk_token_id" ON "fk_token" ("id");
CREATE INDEX "fk_token_user_id" ON "fk_token" ("user_id");

-- Table  fk_user
DROP TABLE IF EXISTS fk_user;
CREATE TABLE "fk_user" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "email" TEXT NOT NULL, "name" TEXT NOT NULL, "password_hash" TEXT NOT NULL, "time_zone" TEXT NOT NULL, "is_admin" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "removed_at" TEXT, "formats" TEXT);
INSERT INTO fk_user VALUES(1,'62d97fa3-66f6-434b-8ef7-a8c9ddf8f66f','member@example.com','Member','scrypt:32768:8:1$GYzlC5zQWSXcsoJF$cb7238a4a181e0f476ca4fee921a97253893018be7c632f659aba9087f57eaf035fc4e0c20ccbd2fcac6a17b5e8e5dc8960f8848d486ec5bbd2278ae87fa732c','UTC',0,'2026-12-24T20:20:51.244Z',NULL,NULL);
INSERT INTO fk_user VALUES(2,'15248546-0534-49af-a597-00b424d660d9','admin@example.com','Administrator','scrypt:32768:8:1$rM26euJCKDJqqwrs$327346c38700b1a45a63bc53b6ae650c711caac9e76d4b5cc294440c1a9ea52da0dca44de84cd393aec18f94fea163c184e29cacae052fc9cccc4ad758aafa6a','UTC',1,'2026-12-24T20:20:51.394Z',NULL,NULL);
-- Triggers and indices on  fk_user
CREATE UNIQUE INDEX "fk_user_email" ON "fk_user" ("email");
CREATE UNIQUE INDEX "fk_user_id" ON "fk_user" ("id");

-- Table  fk_version_mapping
DROP TABLE IF EXISTS fk_version_mapping;
CREATE TABLE "fk_version_mapping" ("schema_id" INTEGER NOT NULL, "version" INTEGER NOT NULL, "mapping" TEXT NOT NULL, "rewrites" TEXT NOT NULL, "undone" INTEGER NOT NULL, PRIMARY KEY ("schema_id", "version"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE);

-- Table  fk_view
DROP TABLE IF EXISTS fk_view;
CREATE TABLE "fk_view" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER, "owner_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "shared" INTEGER NOT NULL, "layout" TEXT NOT NULL, "arguments" TEXT NOT NULL, "fields" TEXT NOT NULL, "workbin_id" INTEGER REFERENCES "fk_workbin" ("number") ON DELETE CASCADE, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE, FOREIGN KEY ("owner_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_view VALUES(1,'696f652e-b166-4113-a895-c3598198cee3',3,2,'Only A',1,'list','{"filter":["values.enum:eq:a"]}','{"values.enum":"3798404a-9b7d-4ab5-8515-f7550e419317"}',NULL);
INSERT INTO fk_view VALUES(2,'aa83df20-36d6-4993-8a97-86ac0903c54d',5,2,'Large',1,'list','{"filter":["values.total:gt:5"]}','{"values.total":"5ff66221-34b9-41f2-9ef4-0febaffcccd1"}',NULL);
-- Triggers and indices on  fk_view
CREATE UNIQUE INDEX "fk_view_id" ON "fk_view" ("id");

-- Table  fk_watch
DROP TABLE IF EXISTS fk_watch;
CREATE TABLE "fk_watch" ("item_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, PRIMARY KEY ("item_id", "user_id"), FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);

-- Table  fk_webhook
DROP TABLE IF EXISTS fk_webhook;
CREATE TABLE "fk_webhook" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "url" TEXT NOT NULL, "secret" TEXT NOT NULL, "events" TEXT NOT NULL, "worktype_id" INTEGER, "active" INTEGER NOT NULL, "busy_until" TEXT NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_webhook VALUES(1,'437df936-ed3c-4348-9909-e840fad397ad','Never sent','https://receiver.invalid/','whsec_AAAA','["item.trashed"]',NULL,0,'2026-12-24T20:20:51.408Z','2026-12-24T20:20:51.408Z');
-- Triggers and indices on  fk_webhook
CREATE UNIQUE INDEX "fk_webhook_id" ON "fk_webhook" ("id");

-- Table  fk_workbin
DROP TABLE IF EXISTS fk_workbin;
CREATE TABLE "fk_workbin" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "space_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "description" TEXT NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "updated_by_id" INTEGER, "former_names" TEXT, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number"), FOREIGN KEY ("updated_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_workbin VALUES(1,'995fc125-42d0-463e-a1af-c30cab21da9b',1,'Inbox','','2026-12-24T20:20:51.434Z','2026-12-24T20:20:51.434Z',2,NULL);
-- Triggers and indices on  fk_workbin
CREATE UNIQUE INDEX "fk_workbin_id" ON "fk_workbin" ("id");

-- Table  fk_working_copy
DROP TABLE IF EXISTS fk_working_copy;
CREATE TABLE "fk_working_copy" ("schema_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "document" TEXT NOT NULL, "updated_at" TEXT NOT NULL, PRIMARY KEY ("schema_id", "user_id"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_working_copy VALUES(3,2,2,'{"name":"Versioned","description":"Not yet published","fields":[{"aliases":[],"id":"3faf221f-3e21-4456-9464-3d8c04e55b2a","key":"text","title":"text","type":"text","extras":{}},{"aliases":[],"id":"1f9f0ec6-2cb3-4a68-8632-834aa73ab751","key":"longtext","title":"longtext","type":"longtext","extras":{}},{"aliases":[],"id":"7e07dd75-b777-4557-bfa3-8e5d1f046034","key":"richtext","title":"richtext","type":"richtext","extras":{}},{"aliases":[],"id":"d2cda7c4-015d-4528-bc1d-d61a0119487b","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]","extras":{}},{"aliases":[],"id":"a25bed66-5987-400a-abd2-f99d6a3dbd17","key":"email","title":"email","type":"email","extras":{}},{"aliases":[],"id":"cb4dd283-48a0-4e84-933b-2c36eaad45ca","key":"url","title":"url","type":"url","extras":{}},{"aliases":[],"id":"56403c4d-181b-4afa-80f6-86364c54431c","key":"integer","title":"integer","type":"integer","extras":{}},{"aliases":[],"id":"709c1ecf-643c-432a-998f-32b7800ae344","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"],"extras":{}},{"aliases":[],"id":"dd8d5a88-3cb7-4e95-b217-720b73ddf0a6","key":"checkbox","title":"checkbox","type":"checkbox","extras":{}},{"aliases":[],"id":"3798404a-9b7d-4ab5-8515-f7550e419317","key":"enum","title":"enum","type":"enum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"3acfa39c-27db-46ca-aa0e-3541a9bef935","key":"multienum","title":"multienum","type":"multienum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"56befb49-da0b-4649-adca-61921d656cae","key":"tag","title":"tag","type":"tag","extras":{}},{"aliases":[],"id":"20d24b2f-2de6-44ad-b92d-7c503a82d0ce","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}],"extras":{}},{"aliases":[],"id":"05b25bbf-53e2-4258-8d91-da130606eafe","key":"time","title":"time","type":"time","extras":{}},{"aliases":[],"id":"ca47870a-c6ff-4e77-9b07-17589603f632","key":"datetime","title":"datetime","type":"datetime","extras":{}},{"aliases":[],"id":"43b6eb34-e7c3-44fe-994e-0fa85d7a1dc8","key":"daterange","title":"daterange","type":"daterange","extras":{}},{"aliases":[],"id":"c5c3fd9d-cd6c-40bc-9449-3ec8aecebe7d","key":"object","title":"object","type":"object","extras":{}},{"aliases":[],"id":"47d1bd12-3ba0-4778-b8b3-0b35fdd5a88a","key":"user","title":"user","type":"user","extras":{}},{"aliases":[],"id":"9360acf7-42c4-41c6-b831-cf888dbb7e3c","key":"reference","title":"reference","type":"reference","extras":{}},{"aliases":[],"id":"aee25daa-915f-4ef0-b4c9-b4d875280535","key":"attachment","title":"attachment","type":"attachment","extras":{}},{"aliases":[],"id":"84db9371-5650-47e8-8d66-081163e3a953","key":"new","title":"new","type":"text","required":true,"extras":{}}],"enabled":true,"extras":{}}','2026-12-24T20:20:52.046Z');

-- Table  fk_worktype
DROP TABLE IF EXISTS fk_worktype;
CREATE TABLE "fk_worktype" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "space_id" INTEGER NOT NULL, "key" TEXT NOT NULL, "name" TEXT NOT NULL, "description" TEXT NOT NULL, "schema_id" INTEGER, "version" INTEGER, "workbin_id" INTEGER NOT NULL, "extras" TEXT NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "updated_by_id" INTEGER, "own_items" TEXT, "hidden_builtins" TEXT, "name_formula" TEXT, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number"), FOREIGN KEY ("workbin_id") REFERENCES "fk_workbin" ("number"), FOREIGN KEY ("updated_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_worktype VALUES(1,'57cc6363-4fdc-4190-b3c7-891d239d11a4',1,'strict','Strict','',1,NULL,1,'{}','2026-12-24T20:20:51.439Z','2026-12-24T20:20:51.440Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(2,'54564e80-f177-4463-9c91-268105bd1bfb',1,'live','Live','',2,NULL,1,'{}','2026-12-24T20:20:51.482Z','2026-12-24T20:20:51.484Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(3,'cf3f2ef0-9b63-4355-92f0-9f03bcee8f97',1,'versioned','Versioned','',3,NULL,1,'{}','2026-12-24T20:20:51.763Z','2026-12-24T20:20:51.765Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(4,'60ba43e7-5a64-441f-9a57-dc6ea9c3c91b',1,'customer','Customer','',4,NULL,1,'{}','2026-12-24T20:20:52.093Z','2026-12-24T20:20:52.117Z',2,NULL,'["due"]',NULL);
INSERT INTO fk_worktype VALUES(5,'cbc775bf-9b73-4728-8d3b-79ad02e47c92',1,'visit','Visit','',5,NULL,1,'{}','2026-12-24T20:20:52.395Z','2026-12-24T20:20:52.484Z',2,'{"roles":["member"],"fields":[]}','[]',NULL);
-- Triggers and indices on  fk_worktype
CREATE UNIQUE INDEX "fk_worktype_id" ON "fk_worktype" ("id");

COMMIT TRANSACTION;

-- Restoring foreign key checking back on.  Note that SQLite 3.6.19 is off by
-- default
PRAGMA foreign_keys=ON;

-- Restoring writable schema back to default
PRAGMA writable_schema=OFF;

-- We need to force SQLite to reread the schema because otherwise it doesn't
-- know that the virtual tables we inserted directly into sqlite_schema exist.
BEGIN;
CREATE TABLE no_such_table(x,y,z);
ROLLBACK;
