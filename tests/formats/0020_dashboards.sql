BEGIN TRANSACTION;

-- Table  fk_attempt
DROP TABLE IF EXISTS fk_attempt;
CREATE TABLE "fk_attempt" ("bucket" TEXT NOT NULL PRIMARY KEY, "tries" INTEGER NOT NULL, "expires_at" TEXT NOT NULL);
-- Triggers and indices on  fk_attempt
CREATE INDEX "fk_attempt_expires_at" ON "fk_attempt" ("expires_at");

-- Table  fk_automation
DROP TABLE IF EXISTS fk_automation;
CREATE TABLE "fk_automation" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "owner_id" INTEGER NOT NULL, "enabled" INTEGER NOT NULL, "rule" TEXT NOT NULL, "revision" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "checked_at" TEXT NOT NULL, "told_at" TEXT, "turns" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE, FOREIGN KEY ("owner_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_automation VALUES(1,'77ee9183-21ae-4d84-bc84-e366470579bd',5,'Greet',2,1,'{"on":{"event":"created","fields":[],"status":"","offset":0,"unit":"days","at":"09:00","repeat":"","start":"","weekdays":[],"day":0,"each":false},"actions":[{"kind":"set","values":{"priority":"COUNT({d4b103e5-8342-476d-9f06-5b1cde4246d1.def69791-092d-44c9-b8ee-5db27fde1e6c})"},"people":[],"fields":[],"message":"","worktype":"","model":""},{"kind":"notify","values":{},"people":[],"fields":["assignee"],"message":"New: {@name}","worktype":"","model":""}],"condition":""}',1,'2026-12-24T20:17:38.468Z','2026-12-24T20:17:38.468Z','2026-12-24T20:17:38.468Z',NULL,'{}');
-- Triggers and indices on  fk_automation
CREATE UNIQUE INDEX "fk_automation_id" ON "fk_automation" ("id");

-- Table  fk_automation_date
DROP TABLE IF EXISTS fk_automation_date;
CREATE TABLE "fk_automation_date" ("automation_id" INTEGER NOT NULL, "item" INTEGER NOT NULL, "date" TEXT NOT NULL, PRIMARY KEY ("automation_id", "item"), FOREIGN KEY ("automation_id") REFERENCES "fk_automation" ("number") ON DELETE CASCADE);

-- Table  fk_automation_run
DROP TABLE IF EXISTS fk_automation_run;
CREATE TABLE "fk_automation_run" ("automation_id" INTEGER NOT NULL, "number" INTEGER NOT NULL, "at" TEXT NOT NULL, "item" INTEGER, "failure" TEXT NOT NULL, PRIMARY KEY ("automation_id", "number"), FOREIGN KEY ("automation_id") REFERENCES "fk_automation" ("number") ON DELETE CASCADE);
INSERT INTO fk_automation_run VALUES(1,1,'2026-12-24T20:17:38.523Z',7,'');

-- Table  fk_automation_task
DROP TABLE IF EXISTS fk_automation_task;
CREATE TABLE "fk_automation_task" ("number" INTEGER NOT NULL PRIMARY KEY, "in_bulk" INTEGER NOT NULL, "task" TEXT NOT NULL);
-- Triggers and indices on  fk_automation_task
CREATE INDEX "fk_automation_task_in_bulk_number" ON "fk_automation_task" ("in_bulk", "number");

-- Table  fk_calculation_basis
DROP TABLE IF EXISTS fk_calculation_basis;
CREATE TABLE "fk_calculation_basis" ("worktype_id" INTEGER NOT NULL PRIMARY KEY, "digest" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_calculation_basis VALUES(4,'112142384b2616345fd340e685bc15699d39805a8f07d41137a009bf5baeb45d');
INSERT INTO fk_calculation_basis VALUES(5,'48884a2bd5eeb60aec7f33c1d28697d279d0c68d4c606f8efce5d4952ad928d2');

-- Table  fk_comment
DROP TABLE IF EXISTS fk_comment;
CREATE TABLE "fk_comment" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "item_id" INTEGER NOT NULL, "user_id" INTEGER, "text" TEXT NOT NULL, "created_at" TEXT NOT NULL, "edited_at" TEXT, "once" TEXT, "via" TEXT, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_comment VALUES(1,'61f570c2-8e7f-4b18-aac8-4769ec5351f1',4,2,'A *comment*','2026-12-24T20:17:37.692Z',NULL,NULL,NULL);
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
INSERT INTO fk_dashboard VALUES(1,'55438eff-dc8d-4be5-bd4c-d75692f54036',2,'Overview',1);
-- Triggers and indices on  fk_dashboard
CREATE UNIQUE INDEX "fk_dashboard_id" ON "fk_dashboard" ("id");

-- Table  fk_dashboard_part
DROP TABLE IF EXISTS fk_dashboard_part;
CREATE TABLE "fk_dashboard_part" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "dashboard_id" INTEGER NOT NULL, "position" INTEGER NOT NULL, "display" TEXT NOT NULL, "view" INTEGER NOT NULL, "space" INTEGER NOT NULL, "name" TEXT NOT NULL, "is_for_all" INTEGER NOT NULL, FOREIGN KEY ("dashboard_id") REFERENCES "fk_dashboard" ("number") ON DELETE CASCADE);
INSERT INTO fk_dashboard_part VALUES(1,'78c518f6-d653-45b4-9105-17082f7550f8',1,0,'number',2,1,'Large',1);
-- Triggers and indices on  fk_dashboard_part
CREATE INDEX "fk_dashboard_part_dashboard_id" ON "fk_dashboard_part" ("dashboard_id");
CREATE UNIQUE INDEX "fk_dashboard_part_id" ON "fk_dashboard_part" ("id");

-- Table  fk_delivery
DROP TABLE IF EXISTS fk_delivery;
CREATE TABLE "fk_delivery" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "webhook_id" INTEGER NOT NULL, "event" TEXT NOT NULL, "subject" TEXT NOT NULL, "schema" INTEGER, "body" TEXT NOT NULL, "state" TEXT NOT NULL, "due_at" TEXT, "attempts" TEXT NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("webhook_id") REFERENCES "fk_webhook" ("number") ON DELETE CASCADE);
INSERT INTO fk_delivery VALUES(1,'017e601f-75ff-43c9-b4ce-641b2219a865',1,'item.trashed','#2',1,'{"type":"item.trashed","timestamp":"2026-12-24T20:17:37.193Z","actor":{"id":"d2675042-a3e3-4ece-93a5-5b2655124267","name":"Administrator"},"changed":[],"data":{"id":"01a2a9b3-b7a3-7000-8000-25eda6a18da8","number":2,"worktype":"24573c08-4ca1-474c-9003-5bcf76274938","schema":"380b97a9-7fb2-4a49-99cb-4d15da7ab27f","version":1,"revision":2,"name":"Trashed","description":null,"status":"15d429c4-8594-4344-b289-3f6d478b5967","assignee":null,"priority":null,"due":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","values":{},"extras":{},"created_at":"2026-12-24T20:17:37.187Z","created_by":"d2675042-a3e3-4ece-93a5-5b2655124267","updated_at":"2026-12-24T20:17:37.192Z","status_since":"2026-12-24T20:17:37.187Z","closed_at":null}}','waiting','2026-12-24T20:17:38.598Z','[]','2026-12-24T20:17:38.598Z');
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
INSERT INTO fk_edit_step VALUES(3,2,'undo',1,2,'{"name":"Versioned","description":"","fields":[{"aliases":[],"id":"6f4e6805-368b-48d8-9f5e-6afe4faf1a39","key":"text","title":"text","type":"text","extras":{}},{"aliases":[],"id":"8fab6121-0a5b-44f4-b639-cdec38503ec2","key":"longtext","title":"longtext","type":"longtext","extras":{}},{"aliases":[],"id":"1b3e3740-856c-41a3-9a73-f730e26549b9","key":"richtext","title":"richtext","type":"richtext","extras":{}},{"aliases":[],"id":"81caf7ad-907c-422f-b80c-b04417b928f4","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]","extras":{}},{"aliases":[],"id":"32dfe1ee-cf73-440b-b422-f93a5c4091b9","key":"email","title":"email","type":"email","extras":{}},{"aliases":[],"id":"04e3f424-20c6-4e00-b06c-c95ea42cdf6a","key":"url","title":"url","type":"url","extras":{}},{"aliases":[],"id":"0b590fd1-8810-48d6-bdc6-2fc6cd85f350","key":"integer","title":"integer","type":"integer","extras":{}},{"aliases":[],"id":"437a002d-6f57-47a1-94d1-b6b875716534","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"],"extras":{}},{"aliases":[],"id":"ec298186-d0c5-4e06-aee3-6559b24c1522","key":"checkbox","title":"checkbox","type":"checkbox","extras":{}},{"aliases":[],"id":"e1833cc0-b62a-41f4-9886-c8996a05197f","key":"enum","title":"enum","type":"enum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"16fb3502-34be-43b3-ba54-29fe5ff0d026","key":"multienum","title":"multienum","type":"multienum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"d146055a-3c4f-40c9-96cb-f173fbf90145","key":"tag","title":"tag","type":"tag","extras":{}},{"aliases":[],"id":"e22e2ba6-45ae-437f-ae59-194233fa5668","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}],"extras":{}},{"aliases":[],"id":"cdaee9ae-a1d1-4b04-83d4-dd962a291dee","key":"time","title":"time","type":"time","extras":{}},{"aliases":[],"id":"37f2f00a-d164-47a0-8f92-b802241ae1eb","key":"datetime","title":"datetime","type":"datetime","extras":{}},{"aliases":[],"id":"b7baf783-6502-42f6-b2af-f5a942f2182d","key":"daterange","title":"daterange","type":"daterange","extras":{}},{"aliases":[],"id":"40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7","key":"object","title":"object","type":"object","extras":{}},{"aliases":[],"id":"a7a4b386-7643-4cf7-bcbf-32379f4a9177","key":"user","title":"user","type":"user","extras":{}},{"aliases":[],"id":"ec7d8380-ee69-4152-bdeb-f9933e04607a","key":"reference","title":"reference","type":"reference","extras":{}},{"aliases":[],"id":"d35e6369-6d4d-4b4a-a81e-f600aed77597","key":"attachment","title":"attachment","type":"attachment","extras":{}},{"aliases":[],"id":"b7001bc1-be55-4ebe-9b17-1ce03017170c","key":"new","title":"new","type":"text","required":true,"extras":{}}],"enabled":true,"extras":{}}','The schema''s description changes.');

-- Table  fk_entry
DROP TABLE IF EXISTS fk_entry;
CREATE TABLE "fk_entry" ("slot" INTEGER NOT NULL, "key" BLOB NOT NULL, "item" INTEGER NOT NULL, PRIMARY KEY ("slot", "key", "item")) WITHOUT ROWID;
INSERT INTO fk_entry VALUES(1,X'6669727374',1);
INSERT INTO fk_entry VALUES(3,X'31356434323963342D383539342D343334342D623238392D336636643437386235393637',1);
INSERT INTO fk_entry VALUES(7,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',1);
INSERT INTO fk_entry VALUES(8,X'20000000000000',1);
INSERT INTO fk_entry VALUES(9,X'323032362D31322D32345432303A31373A33372E313635',1);
INSERT INTO fk_entry VALUES(10,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',1);
INSERT INTO fk_entry VALUES(11,X'323032362D31322D32345432303A31373A33372E313635',1);
INSERT INTO fk_entry VALUES(12,X'323032362D31322D32345432303A31373A33372E313635',1);
INSERT INTO fk_entry VALUES(14,X'6B657074',1);
INSERT INTO fk_entry VALUES(15,X'70756D70',3);
INSERT INTO fk_entry VALUES(17,X'61333538363363302D636164312D343235362D386538642D623734366664363838306639',3);
INSERT INTO fk_entry VALUES(21,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',3);
INSERT INTO fk_entry VALUES(22,X'20000000000000',3);
INSERT INTO fk_entry VALUES(23,X'323032362D31322D32345432303A31373A33372E343839',3);
INSERT INTO fk_entry VALUES(24,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',3);
INSERT INTO fk_entry VALUES(25,X'323032362D31322D32345432303A31373A33372E343839',3);
INSERT INTO fk_entry VALUES(26,X'323032362D31322D32345432303A31373A33372E343839',3);
INSERT INTO fk_entry VALUES(28,X'0303E731',3);
INSERT INTO fk_entry VALUES(29,X'66756C6C',4);
INSERT INTO fk_entry VALUES(29,X'7374617973206F6E2076657273696F6E20300131',5);
INSERT INTO fk_entry VALUES(31,X'63336131353765642D646333372D346165392D623533622D306238653839626666333734',5);
INSERT INTO fk_entry VALUES(31,X'64653130353335382D383564632D346336312D383862322D353261396631613938626563',4);
INSERT INTO fk_entry VALUES(32,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',4);
INSERT INTO fk_entry VALUES(35,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',4);
INSERT INTO fk_entry VALUES(35,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',5);
INSERT INTO fk_entry VALUES(36,X'20000000000000',5);
INSERT INTO fk_entry VALUES(36,X'20000000000001',4);
INSERT INTO fk_entry VALUES(37,X'323032362D31322D32345432303A31373A33372E363736',4);
INSERT INTO fk_entry VALUES(37,X'323032362D31322D32345432303A31373A33372E373031',5);
INSERT INTO fk_entry VALUES(38,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',4);
INSERT INTO fk_entry VALUES(38,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',5);
INSERT INTO fk_entry VALUES(39,X'323032362D31322D32345432303A31373A33372E373031',5);
INSERT INTO fk_entry VALUES(39,X'323032362D31322D32345432303A31373A33372E373834',4);
INSERT INTO fk_entry VALUES(40,X'323032362D31322D32345432303A31373A33372E363836',4);
INSERT INTO fk_entry VALUES(40,X'323032362D31322D32345432303A31373A33372E373031',5);
INSERT INTO fk_entry VALUES(41,X'323032362D31322D32345432303A31373A33372E363836',4);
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
INSERT INTO fk_entry VALUES(59,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',4);
INSERT INTO fk_entry VALUES(60,X'30316132613962332D623738652D373030302D383030302D313930333564613766623939',4);
INSERT INTO fk_entry VALUES(61,X'38306536326235392D366234342D343530302D616166372D396265353031353832636230',4);
INSERT INTO fk_entry VALUES(62,X'66696C6C6564',4);
INSERT INTO fk_entry VALUES(63,X'6465706F74',6);
INSERT INTO fk_entry VALUES(65,X'64343062323736332D303961662D343761362D623038352D396564393536643335613661',6);
INSERT INTO fk_entry VALUES(69,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',6);
INSERT INTO fk_entry VALUES(70,X'20000000000000',6);
INSERT INTO fk_entry VALUES(71,X'323032362D31322D32345432303A31373A33382E343831',6);
INSERT INTO fk_entry VALUES(72,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',6);
INSERT INTO fk_entry VALUES(73,X'323032362D31322D32345432303A31373A33382E343831',6);
INSERT INTO fk_entry VALUES(74,X'323032362D31322D32345432303A31373A33382E343831',6);
INSERT INTO fk_entry VALUES(76,X'30033130300030313030',6);
INSERT INTO fk_entry VALUES(77,X'73657276696365',7);
INSERT INTO fk_entry VALUES(79,X'32306362613437342D363431382D346235392D626332382D343737343438323032386530',7);
INSERT INTO fk_entry VALUES(80,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',7);
INSERT INTO fk_entry VALUES(81,X'20000000000001',7);
INSERT INTO fk_entry VALUES(83,X'66653338643563302D356635622D346637352D626137322D366566323632333832663165',7);
INSERT INTO fk_entry VALUES(84,X'20000000000000',7);
INSERT INTO fk_entry VALUES(85,X'323032362D31322D32345432303A31373A33382E343934',7);
INSERT INTO fk_entry VALUES(86,X'64323637353034322D613365332D346563652D393361352D356232363535313234323637',7);
INSERT INTO fk_entry VALUES(87,X'323032362D31322D32345432303A31373A33382E353130',7);
INSERT INTO fk_entry VALUES(88,X'323032362D31322D32345432303A31373A33382E343934',7);
INSERT INTO fk_entry VALUES(90,X'30316132613962332D626362322D373030302D383030302D363466613161306135343235',7);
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
INSERT INTO fk_event VALUES(1,'2026-12-24T20:17:37.136Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'380b97a9-7fb2-4a49-99cb-4d15da7ab27f',NULL);
INSERT INTO fk_event VALUES(2,'2026-12-24T20:17:37.166Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',1,'[[1,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(3,'2026-12-24T20:17:37.188Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',1,'[[2,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(4,'2026-12-24T20:17:37.193Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.trashed',1,'[[2,2]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(5,'2026-12-24T20:17:37.213Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'c13535b7-6215-4403-b31d-8293711f2fbd',NULL);
INSERT INTO fk_event VALUES(6,'2026-12-24T20:17:37.490Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','import',NULL,1,'item.created',2,'[[3,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(7,'2026-12-24T20:17:37.630Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'2f3607cd-f4f0-4640-8629-f0a555a13123',NULL);
INSERT INTO fk_event VALUES(8,'2026-12-24T20:17:37.677Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',3,'[[4,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(9,'2026-12-24T20:17:37.687Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.updated',3,'[[4,2]]','["status","6f4e6805-368b-48d8-9f5e-6afe4faf1a39"]',NULL,NULL);
INSERT INTO fk_event VALUES(10,'2026-12-24T20:17:37.693Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'comment.added',3,'[[4,2]]',NULL,'61f570c2-8e7f-4b18-aac8-4769ec5351f1',NULL);
INSERT INTO fk_event VALUES(11,'2026-12-24T20:17:37.701Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',3,'[[5,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(12,'2026-12-24T20:17:37.734Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.published',NULL,NULL,NULL,'2f3607cd-f4f0-4640-8629-f0a555a13123',NULL);
INSERT INTO fk_event VALUES(13,'2026-12-24T20:17:37.786Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','upgrade',NULL,2,'item.updated',3,'[[4,3]]','["b7001bc1-be55-4ebe-9b17-1ce03017170c"]',NULL,NULL);
INSERT INTO fk_event VALUES(14,'2026-12-24T20:17:37.859Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'f96421f6-7a5d-4922-b712-049ab5348281',NULL);
INSERT INTO fk_event VALUES(15,'2026-12-24T20:17:38.321Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.created',NULL,NULL,NULL,'c9a54a61-4d62-4e84-a3a6-b90ac0ea1091',NULL);
INSERT INTO fk_event VALUES(16,'2026-12-24T20:17:38.377Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'schema.published',NULL,NULL,NULL,'f96421f6-7a5d-4922-b712-049ab5348281',NULL);
INSERT INTO fk_event VALUES(17,'2026-12-24T20:17:38.483Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',4,'[[6,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(18,'2026-12-24T20:17:38.500Z','d2675042-a3e3-4ece-93a5-5b2655124267','Administrator','edit',NULL,NULL,'item.created',5,'[[7,1]]',NULL,NULL,NULL);
INSERT INTO fk_event VALUES(19,'2026-12-24T20:17:38.516Z','d2675042-a3e3-4ece-93a5-5b2655124267','Automation “Greet”','automation','[1]',NULL,'item.updated',5,'[[7,2]]','["priority"]',NULL,NULL);

-- Table  fk_file
DROP TABLE IF EXISTS fk_file;
CREATE TABLE "fk_file" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "size" INTEGER NOT NULL, "type" TEXT NOT NULL, "uploaded_by_id" INTEGER, "created_at" TEXT NOT NULL, "once" TEXT, FOREIGN KEY ("uploaded_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_file VALUES(1,'80e62b59-6b44-4500-aaf7-9be501582cb0','note.txt',13,'text/plain',2,'2026-12-24T20:17:37.556Z',NULL);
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
INSERT INTO fk_file_use VALUES(1,4,'d35e6369-6d4d-4b4a-a81e-f600aed77597');
-- Triggers and indices on  fk_file_use
CREATE INDEX "fk_file_use_item_id" ON "fk_file_use" ("item_id");

-- Table  fk_history
DROP TABLE IF EXISTS fk_history;
CREATE TABLE "fk_history" ("item_id" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "at" TEXT NOT NULL, "user_id" INTEGER, "via" TEXT NOT NULL, "action" TEXT NOT NULL, "job" INTEGER, "version" INTEGER, "schema_revision" INTEGER, "old" TEXT NOT NULL, "new" TEXT NOT NULL, "override" TEXT, PRIMARY KEY ("item_id", "revision"), FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_history VALUES(1,1,'2026-12-24T20:17:37.165Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(2,1,'2026-12-24T20:17:37.187Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(2,2,'2026-12-24T20:17:37.192Z',2,'API','trashed',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(3,1,'2026-12-24T20:17:37.489Z',2,'','created',1,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(4,1,'2026-12-24T20:17:37.676Z',2,'API','created',NULL,1,1,'{}','{"b7001bc1-be55-4ebe-9b17-1ce03017170c":null,"status":"c3a157ed-dc37-4ae9-b53b-0b8e89bff374","6f4e6805-368b-48d8-9f5e-6afe4faf1a39":"Größe ✓ ''quoted''"}',NULL);
INSERT INTO fk_history VALUES(4,2,'2026-12-24T20:17:37.686Z',2,'API','updated',NULL,1,1,'{"status":"c3a157ed-dc37-4ae9-b53b-0b8e89bff374","6f4e6805-368b-48d8-9f5e-6afe4faf1a39":"Größe ✓ ''quoted''"}','{"status":"de105358-85dc-4c61-88b2-52a9f1a98bec","6f4e6805-368b-48d8-9f5e-6afe4faf1a39":"Größe ✓ ''changed''"}',NULL);
INSERT INTO fk_history VALUES(5,1,'2026-12-24T20:17:37.701Z',2,'API','created',NULL,1,1,'{}','{}',NULL);
INSERT INTO fk_history VALUES(4,3,'2026-12-24T20:17:37.784Z',2,'','upgraded',2,2,2,'{"b7001bc1-be55-4ebe-9b17-1ce03017170c":null,"version":1}','{"b7001bc1-be55-4ebe-9b17-1ce03017170c":"Filled"}',NULL);
INSERT INTO fk_history VALUES(6,1,'2026-12-24T20:17:38.481Z',2,'API','created',NULL,1,2,'{}','{"3200711e-2590-4293-ab3a-47ba3aee5bb0":0}',NULL);
INSERT INTO fk_history VALUES(7,1,'2026-12-24T20:17:38.494Z',2,'API','created',NULL,1,1,'{}','{"priority":null}',NULL);
INSERT INTO fk_history VALUES(7,2,'2026-12-24T20:17:38.510Z',2,'Automation “Greet”','updated',NULL,1,1,'{"priority":null}','{"priority":2}',NULL);
-- Triggers and indices on  fk_history
CREATE INDEX "fk_history_job_item_id" ON "fk_history" ("job", "item_id") WHERE ("job" IS NOT NULL);

-- Table  fk_identity
DROP TABLE IF EXISTS fk_identity;
CREATE TABLE "fk_identity" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "schema_id" INTEGER NOT NULL, "field" TEXT NOT NULL, "option" TEXT NOT NULL, FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE);
INSERT INTO fk_identity VALUES(1,'285668c1-ef80-4b42-94ce-4a5b2a4c6215',1,'e2eccd4a-698f-4389-af6d-cc12ad77d3fb','');
INSERT INTO fk_identity VALUES(2,'52cc325d-9c61-4563-9801-12423623d424',2,'23258fb7-8126-43a4-a242-000096fb6ea9','');
INSERT INTO fk_identity VALUES(3,'a519eab0-96df-4df9-a275-fbb4f32b09cb',3,'6f4e6805-368b-48d8-9f5e-6afe4faf1a39','');
INSERT INTO fk_identity VALUES(4,'23153814-2e9b-429f-b923-07bc1d18b4ef',3,'8fab6121-0a5b-44f4-b639-cdec38503ec2','');
INSERT INTO fk_identity VALUES(5,'624debc3-7cdb-475c-aa2d-a2d0dd03f854',3,'1b3e3740-856c-41a3-9a73-f730e26549b9','');
INSERT INTO fk_identity VALUES(6,'fe65a5ad-7001-453c-b0d5-97e10e8b589a',3,'81caf7ad-907c-422f-b80c-b04417b928f4','');
INSERT INTO fk_identity VALUES(7,'40dcac63-2833-4723-bba1-c11b08f3ca6b',3,'32dfe1ee-cf73-440b-b422-f93a5c4091b9','');
INSERT INTO fk_identity VALUES(8,'113ab7bb-1483-4fa1-b9cc-aac89f364613',3,'04e3f424-20c6-4e00-b06c-c95ea42cdf6a','');
INSERT INTO fk_identity VALUES(9,'bbdbfddf-06a9-497c-a6a0-351a849f0404',3,'0b590fd1-8810-48d6-bdc6-2fc6cd85f350','');
INSERT INTO fk_identity VALUES(10,'6c78494f-b530-4e41-a22c-b9aa73fbf525',3,'437a002d-6f57-47a1-94d1-b6b875716534','');
INSERT INTO fk_identity VALUES(11,'79f37199-62bd-453b-9c73-b28ef0beb0da',3,'ec298186-d0c5-4e06-aee3-6559b24c1522','');
INSERT INTO fk_identity VALUES(12,'895c1d22-bb98-4b23-9fe9-8e9a20d8ab6f',3,'e1833cc0-b62a-41f4-9886-c8996a05197f','');
INSERT INTO fk_identity VALUES(13,'509bcb31-d759-4390-9cad-b0e70b9ac75a',3,'e1833cc0-b62a-41f4-9886-c8996a05197f','a');
INSERT INTO fk_identity VALUES(14,'fc0715e4-cec2-4f8e-af0b-59c226c8972c',3,'e1833cc0-b62a-41f4-9886-c8996a05197f','b, c');
INSERT INTO fk_identity VALUES(15,'0c35a7c2-ef35-4c74-91b5-9792288e5fdd',3,'16fb3502-34be-43b3-ba54-29fe5ff0d026','');
INSERT INTO fk_identity VALUES(16,'397fff63-9de2-4ac7-88f0-161361ad3436',3,'16fb3502-34be-43b3-ba54-29fe5ff0d026','a');
INSERT INTO fk_identity VALUES(17,'d5f48c88-28dc-4c57-9349-b5d71f15fff0',3,'16fb3502-34be-43b3-ba54-29fe5ff0d026','b, c');
INSERT INTO fk_identity VALUES(18,'ef3c6908-c320-42ed-8392-cf1f87f6905e',3,'d146055a-3c4f-40c9-96cb-f173fbf90145','');
INSERT INTO fk_identity VALUES(19,'df126623-9197-4f34-b05a-d6e1a7e474df',3,'e22e2ba6-45ae-437f-ae59-194233fa5668','');
INSERT INTO fk_identity VALUES(20,'8ca6edb0-e4cf-452a-b797-708b417beeb4',3,'cdaee9ae-a1d1-4b04-83d4-dd962a291dee','');
INSERT INTO fk_identity VALUES(21,'c8edf2f7-6d37-47d5-abc3-a8ae6f55ae22',3,'37f2f00a-d164-47a0-8f92-b802241ae1eb','');
INSERT INTO fk_identity VALUES(22,'b2f437c6-da18-475d-8339-9690d6acdd70',3,'b7baf783-6502-42f6-b2af-f5a942f2182d','');
INSERT INTO fk_identity VALUES(23,'80d88984-d040-4a19-81ec-75c04fc87fda',3,'40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7','');
INSERT INTO fk_identity VALUES(24,'4b0a6221-a738-4a20-81f3-0a52099beb19',3,'a7a4b386-7643-4cf7-bcbf-32379f4a9177','');
INSERT INTO fk_identity VALUES(25,'308bf2bc-feae-4212-9dd0-d49c38e9064a',3,'ec7d8380-ee69-4152-bdeb-f9933e04607a','');
INSERT INTO fk_identity VALUES(26,'85bd26f9-0e53-42cd-9114-b94deaf2ebf6',3,'d35e6369-6d4d-4b4a-a81e-f600aed77597','');
INSERT INTO fk_identity VALUES(27,'233d7027-d517-4f49-8861-90c3a22d5193',3,'b7001bc1-be55-4ebe-9b17-1ce03017170c','');
INSERT INTO fk_identity VALUES(28,'34f525fa-0c92-4ee0-860a-0645a9b3239d',4,'61a02b43-d2b6-4c17-bb77-6d2728255dd7','');
INSERT INTO fk_identity VALUES(29,'1a84974e-c91a-4275-b2a9-c0000a05a2e0',5,'15eedb95-5cf5-4be6-8c9f-ca79dca5386d','');
INSERT INTO fk_identity VALUES(30,'5c14e726-912d-4f63-988c-351d4e1ceaa3',5,'60ccce33-e804-48fd-a592-c27deee3f4ed','');
INSERT INTO fk_identity VALUES(31,'128e8325-6d3c-4568-bb6b-51937a73bd37',5,'0ee122a6-2d73-4a35-8b79-fc6d4ed5d13f','');
INSERT INTO fk_identity VALUES(32,'508f4391-f638-4049-b2fa-2bf24915c494',5,'0ee122a6-2d73-4a35-8b79-fc6d4ed5d13f','gas');
INSERT INTO fk_identity VALUES(33,'6bffbce1-8b6f-4a4e-8ef4-86315b3048a4',5,'d4b103e5-8342-476d-9f06-5b1cde4246d1','');
INSERT INTO fk_identity VALUES(34,'0484bb4f-570f-4db2-8552-36c0dab9e2fa',5,'3678df33-61a0-4839-bad5-47ba7414b258','');
INSERT INTO fk_identity VALUES(35,'8ea35f63-814a-48bd-aae3-61c6969b0490',4,'3200711e-2590-4293-ab3a-47ba3aee5bb0','');
-- Triggers and indices on  fk_identity
CREATE UNIQUE INDEX "fk_identity_id" ON "fk_identity" ("id");
CREATE UNIQUE INDEX "fk_identity_schema_id_field_option" ON "fk_identity" ("schema_id", "field", "option");

-- Table  fk_import
DROP TABLE IF EXISTS fk_import;
CREATE TABLE "fk_import" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER, "file_name" TEXT NOT NULL, "size" INTEGER NOT NULL, "options" TEXT NOT NULL, "survey" TEXT, "tally" TEXT, "job" TEXT, "created_at" TEXT NOT NULL, "digest" TEXT, "flags" TEXT, "is_awaited" INTEGER, "findings" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_import VALUES(1,'13ec445d-1ea7-47a7-8534-4304836d26fc',2,'costs.csv',34,'{"worktype":2,"name":"","space":null,"reading":{"sheet":null,"encoding":null,"separator":null,"header_row":null,"keep_totals":false,"keep_rows":false},"zone":"","choices":{"by_column":{},"decimal":null,"dates":null,"builtins":false,"categories":{},"people":{}},"match_on":"","add_options":false,"create_related":false,"skip_invalid":true,"overwrite":false,"override_rules":"","finds_origin":false}','{"rows":2,"header_row":1,"columns":[{"index":0,"header":"Name","filled":2,"longest":5,"samples":["Pump","Valve"],"values":{"Pump":1,"Valve":1},"has_all_values":true,"varied":2,"units":[],"traits":{"text":{"count":2,"row":2,"text":"Pump"},"not number":{"count":2,"row":2,"text":"Pump"},"not date":{"count":2,"row":2,"text":"Pump"},"not time":{"count":2,"row":2,"text":"Pump"},"list":{"count":2,"row":2,"text":"Pump"},"not answer":{"count":2,"row":2,"text":"Pump"},"not url":{"count":2,"row":2,"text":"Pump"},"not email":{"count":2,"row":2,"text":"Pump"}}},{"index":1,"header":"Cost","filled":2,"longest":7,"samples":["0.10","unknown"],"values":{"0.10":1,"unknown":1},"has_all_values":true,"varied":2,"units":[],"traits":{"text":{"count":2,"row":2,"text":"0.10"},"number":{"count":1,"row":2,"text":"0.10"},"point":{"count":1,"row":2,"text":"0.10"},"fraction by point":{"count":1,"row":2,"text":"0.10"},"not date":{"count":2,"row":2,"text":"0.10"},"not time":{"count":2,"row":2,"text":"0.10"},"list":{"count":2,"row":2,"text":"0.10"},"not answer":{"count":2,"row":2,"text":"0.10"},"not url":{"count":2,"row":2,"text":"0.10"},"not email":{"count":2,"row":2,"text":"0.10"},"not number":{"count":1,"row":3,"text":"unknown"}}}],"notes":[],"sheets":[],"sheet":"","encoding":"utf-8","separator":",","zone":"UTC"}','{"created":1,"updated":0,"unchanged":0,"rejected":1}','44c27168-70d0-4e85-ab6a-10091572b38c','2026-12-24T20:17:37.254Z','a2fbf1f0b5651bac9419d094a9ffbbb1fadb749a63e500f65fb1b875711dd195',NULL,NULL,'{"changes":[],"changed_cells":0,"effects":[],"stale":[],"stale_rows":0,"reopened_rows":0,"related":[],"related_created":0}');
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
INSERT INTO fk_install VALUES('generation','f4ae14dd-cad8-42cb-9207-10c9ae50ebb8');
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
INSERT INTO fk_item VALUES(1,'01a2a9b3-b78e-7000-8000-19035da7fb99',1,1,1,'2026-12-24T20:17:37.165Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.165Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{}','{}','{"1":"First","3":"15d429c4-8594-4344-b289-3f6d478b5967","7":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","14":"Kept"}','2026-12-24T20:17:37.165Z',NULL);
INSERT INTO fk_item VALUES(2,'01a2a9b3-b7a3-7000-8000-25eda6a18da8',1,1,2,'2026-12-24T20:17:37.187Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.192Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.192Z',NULL,'{}','{}','{"1":"Trashed","3":"15d429c4-8594-4344-b289-3f6d478b5967","7":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e"}','2026-12-24T20:17:37.187Z',NULL);
INSERT INTO fk_item VALUES(3,'01a2a9b3-b8d2-7000-8000-32fa6b7b5268',2,1,1,'2026-12-24T20:17:37.489Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.489Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{}','{}','{"15":"Pump","17":"a35863c0-cad1-4256-8e8d-b746fd6880f9","21":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","28":0.10}','2026-12-24T20:17:37.489Z',NULL);
INSERT INTO fk_item VALUES(4,'01a2a9b3-b98c-7000-8000-4f63ce00f522',3,2,3,'2026-12-24T20:17:37.676Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.784Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{"31":2,"42":2,"62":3}','{}','{"29":"Full","31":"de105358-85dc-4c61-88b2-52a9f1a98bec","32":"d2675042-a3e3-4ece-93a5-5b2655124267","35":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","42":"Größe ✓ ''changed''","43":"Longer than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\nLonger than a key of the index.\n","44":"**Bold**","45":"Ab-0123","46":"support@example.com","47":"https://example.com/","48":-9007199254740991,"49":123456789123456.12345,"50":false,"51":"a","52":["a","b, c"],"53":["One","two"],"55":"14:30:00","56":"2025-03-31T14:30:00.000Z","57":{"start":"2025-03-31T14:30:00.000Z","end":"2025-04-01T00:00:00.000Z"},"58":{"nested":[0.10,null]},"59":"d2675042-a3e3-4ece-93a5-5b2655124267","60":"01a2a9b3-b78e-7000-8000-19035da7fb99","61":[{"id":"80e62b59-6b44-4500-aaf7-9be501582cb0","name":"note.txt","size":13,"type":"text/plain"}],"62":"Filled","54":"2025-01-01"}','2026-12-24T20:17:37.686Z','2026-12-24T20:17:37.686Z');
INSERT INTO fk_item VALUES(5,'01a2a9b3-b9a5-7000-8000-526e7a024158',3,1,1,'2026-12-24T20:17:37.701Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:37.701Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{}','{}','{"29":"Stays on version 1","31":"c3a157ed-dc37-4ae9-b53b-0b8e89bff374","35":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e"}','2026-12-24T20:17:37.701Z',NULL);
INSERT INTO fk_item VALUES(6,'01a2a9b3-bcb2-7000-8000-64fa1a0a5425',4,1,1,'2026-12-24T20:17:38.481Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:38.481Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{"~3200711e-2590-4293-ab3a-47ba3aee5bb0":51886}','{}','{"63":"Depot","65":"d40b2763-09af-47a6-b085-9ed956d35a6a","69":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","76":"0100","97":7.5}','2026-12-24T20:17:38.481Z',NULL);
INSERT INTO fk_item VALUES(7,'01a2a9b3-bcbe-7000-8000-75c6c33002d9',5,1,2,'2026-12-24T20:17:38.494Z','d2675042-a3e3-4ece-93a5-5b2655124267','2026-12-24T20:17:38.510Z','d2675042-a3e3-4ece-93a5-5b2655124267',NULL,NULL,'{"81":2}','{}','{"77":"Service","79":"20cba474-6418-4b59-bc28-4774482028e0","80":"d2675042-a3e3-4ece-93a5-5b2655124267","81":2,"83":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","90":"01a2a9b3-bcb2-7000-8000-64fa1a0a5425","92":"gas","93":[{"@id":"rc6c397f6c1","def69791-092d-44c9-b8ee-5db27fde1e6c":2,"0b074b4b-19c3-46fe-814d-b075982a8310":5},{"@id":"rb66e580c59","def69791-092d-44c9-b8ee-5db27fde1e6c":1,"0b074b4b-19c3-46fe-814d-b075982a8310":2.5}],"91":"0100","96":7.5}','2026-12-24T20:17:38.494Z',NULL);
-- Triggers and indices on  fk_item
CREATE UNIQUE INDEX "fk_item_id" ON "fk_item" ("id");
CREATE INDEX "fk_item_once" ON "fk_item" ("once") WHERE ("once" IS NOT NULL);
CREATE INDEX "fk_item_worktype_id_trashed_at_number" ON "fk_item" ("worktype_id", "trashed_at", "number");

-- Table  fk_job
DROP TABLE IF EXISTS fk_job;
CREATE TABLE "fk_job" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "kind" TEXT NOT NULL, "title" TEXT NOT NULL, "user_id" INTEGER, "state" TEXT NOT NULL, "done" INTEGER NOT NULL, "total" INTEGER NOT NULL, "parameters" TEXT NOT NULL, "cursor" TEXT, "result" TEXT NOT NULL, "error" TEXT NOT NULL, "undoes" INTEGER, "runner" TEXT NOT NULL, "lease_ends" REAL NOT NULL, "tries" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "finished_at" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_job VALUES(1,'44c27168-70d0-4e85-ab6a-10091572b38c','import','Import “costs.csv”',2,'succeeded',2,2,'{"import":"13ec445d-1ea7-47a7-8534-4304836d26fc","checked":false,"automate":false}','{"row":3,"worktype":2,"items":0,"finished":true}','{"worktype":"0eee6df5-041c-4a25-9e0f-4f707af17927","created":1,"updated":0,"unchanged":0,"rejected":1}','',NULL,'71f6fc67-c4ba-48c6-b786-5d9b135264be',1798143463.5079508,0,'2026-12-24T20:17:37.338Z','2026-12-24T20:17:37.529Z');
INSERT INTO fk_job VALUES(2,'05712205-f921-42b0-af66-9a56e3234aea','upgrade','Upgrade “Versioned” from version 1 to 2',2,'succeeded',1,1,'{"schema":3,"from":1,"to":2,"scope":{"worktype":null,"filters":[],"words":"","items":["01a2a9b3-b98c-7000-8000-4f63ce00f522"],"where":[]},"mapping":{"new":{"fill":"Filled"}},"dry_run":false,"with_publish":false,"automate":false,"items":[4]}','4','{"dry_run":false,"moved":1,"left":0,"dropped":{}}','',NULL,'7af60c65-bf73-46e1-b235-1c403002c7c0',1798143463.7865777,0,'2026-12-24T20:17:37.760Z','2026-12-24T20:17:37.803Z');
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
INSERT INTO fk_log VALUES(1,'87b73a16-9da9-4e51-a448-0a93b51388ca','2026-12-24T20:17:36.850Z',NULL,'command line','user.added','13d2c57c-25e1-4098-868d-ad579bc93a1a','Added member@example.com as member',NULL);
INSERT INTO fk_log VALUES(2,'7a282e07-e6ec-434e-9a51-858254f82e9e','2026-12-24T20:17:37.085Z',NULL,'command line','user.added','d2675042-a3e3-4ece-93a5-5b2655124267','Added admin@example.com as administrator',NULL);
INSERT INTO fk_log VALUES(3,'74c4eaee-aa33-453d-8a03-dbb2670b0744','2026-12-24T20:17:37.097Z',NULL,'command line','token.created','e74b3d09-bfa1-4eca-94a4-cfa05cc10b46','Made an unnamed API token for admin@example.com',NULL);
INSERT INTO fk_log VALUES(4,'84ea9012-da60-44d9-bad0-a1095d075ffe','2026-12-24T20:17:37.116Z',2,'','webhook.created','80103006-cd91-4e1b-8c08-2d68c257a2ed','Created the webhook “Never sent”',NULL);
INSERT INTO fk_log VALUES(5,'6f5d3721-f760-47af-b003-edb8e7e0e0cc','2026-12-24T20:17:37.135Z',2,'API','schema.created','380b97a9-7fb2-4a49-99cb-4d15da7ab27f','Created the schema “Strict”',NULL);
INSERT INTO fk_log VALUES(6,'d7aa6f76-572b-4bda-a361-c109fd774b06','2026-12-24T20:17:37.144Z',2,'API','workbin.created','fe38d5c0-5f5b-4f75-ba72-6ef262382f1e','Created the workbin “Inbox”','{"id":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","number":1,"name":"Inbox","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","created_at":"2026-12-24T20:17:37.144Z","updated_at":"2026-12-24T20:17:37.144Z"}');
INSERT INTO fk_log VALUES(7,'4d67cf7c-caa9-475d-b866-efb8de45f185','2026-12-24T20:17:37.157Z',2,'API','worktype.created','24573c08-4ca1-474c-9003-5bcf76274938','Created the worktype “Strict”','{"id":"24573c08-4ca1-474c-9003-5bcf76274938","number":1,"key":"strict","name":"Strict","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"380b97a9-7fb2-4a49-99cb-4d15da7ab27f","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"15d429c4-8594-4344-b289-3f6d478b5967","statuses":[{"id":"15d429c4-8594-4344-b289-3f6d478b5967","number":1,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"c3b23618-6f82-4401-b976-9aa4153c639a","number":2,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"4b0af45e-4d1a-4206-933b-c9a4589cc8f7","number":3,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:37.145Z","updated_at":"2026-12-24T20:17:37.145Z"}');
INSERT INTO fk_log VALUES(8,'45baedc7-9c2b-46e5-991b-70343d828f2d','2026-12-24T20:17:37.212Z',2,'API','schema.created','c13535b7-6215-4403-b31d-8293711f2fbd','Created the schema “Live”',NULL);
INSERT INTO fk_log VALUES(9,'a46af1d5-525f-4d21-a46d-b71596630bb7','2026-12-24T20:17:37.238Z',2,'API','worktype.created','0eee6df5-041c-4a25-9e0f-4f707af17927','Created the worktype “Live”','{"id":"0eee6df5-041c-4a25-9e0f-4f707af17927","number":2,"key":"live","name":"Live","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"c13535b7-6215-4403-b31d-8293711f2fbd","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"a35863c0-cad1-4256-8e8d-b746fd6880f9","statuses":[{"id":"a35863c0-cad1-4256-8e8d-b746fd6880f9","number":4,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"64e103cf-a953-4f64-8be5-18c62ca6c330","number":5,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"8802590f-e215-4689-83c1-10347e915c04","number":6,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:37.226Z","updated_at":"2026-12-24T20:17:37.235Z"}');
INSERT INTO fk_log VALUES(10,'dd29a836-aae0-4fcb-b9a3-cc149407bb69','2026-12-24T20:17:37.629Z',2,'API','schema.created','2f3607cd-f4f0-4640-8629-f0a555a13123','Created the schema “Versioned”',NULL);
INSERT INTO fk_log VALUES(11,'b775a6ca-ff9d-44a4-bc12-2e1f188e75da','2026-12-24T20:17:37.663Z',2,'API','worktype.created','d94068b6-650a-400a-9094-39763b4bf3e8','Created the worktype “Versioned”','{"id":"d94068b6-650a-400a-9094-39763b4bf3e8","number":3,"key":"versioned","name":"Versioned","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"2f3607cd-f4f0-4640-8629-f0a555a13123","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"c3a157ed-dc37-4ae9-b53b-0b8e89bff374","statuses":[{"id":"c3a157ed-dc37-4ae9-b53b-0b8e89bff374","number":7,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"a27529bd-f5f5-4714-9155-eea9200812c8","number":8,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"de105358-85dc-4c61-88b2-52a9f1a98bec","number":9,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:37.654Z","updated_at":"2026-12-24T20:17:37.657Z"}');
INSERT INTO fk_log VALUES(12,'c03909ea-2d23-4322-851b-885f9e000985','2026-12-24T20:17:37.732Z',2,'API','schema.published','2f3607cd-f4f0-4640-8629-f0a555a13123','Published 1 change to “Versioned”, version 2',NULL);
INSERT INTO fk_log VALUES(13,'72752572-4f6c-4231-9b1c-a878acb0f030','2026-12-24T20:17:37.837Z',2,'','public_form.opened','0eee6df5-041c-4a25-9e0f-4f707af17927','Turned on the public form “Ask for a part” of “Live”',NULL);
INSERT INTO fk_log VALUES(14,'b2731ebd-2a6a-4448-96b0-b07bedbd8a2f','2026-12-24T20:17:37.845Z',2,'API','option_list.created','a11814e3-f633-46cd-9c56-98181a2792c5','Created the option list “Trades”',NULL);
INSERT INTO fk_log VALUES(15,'2ea2d897-3aad-4cbb-bfd2-d184a164c6d9','2026-12-24T20:17:37.858Z',2,'API','schema.created','f96421f6-7a5d-4922-b712-049ab5348281','Created the schema “Customer”',NULL);
INSERT INTO fk_log VALUES(16,'36016f5a-f138-462c-8dce-763aa58fef5a','2026-12-24T20:17:37.870Z',2,'API','worktype.created','29872254-c850-4d8e-a573-e9fa8f6ab8ce','Created the worktype “Customer”','{"id":"29872254-c850-4d8e-a573-e9fa8f6ab8ce","number":4,"key":"customer","name":"Customer","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"f96421f6-7a5d-4922-b712-049ab5348281","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"d40b2763-09af-47a6-b085-9ed956d35a6a","statuses":[{"id":"d40b2763-09af-47a6-b085-9ed956d35a6a","number":10,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"3ba5eaa6-a5b4-4ac6-ab5e-b8307eb2ce4c","number":11,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"41944c1d-4394-499a-bd5c-285073649049","number":12,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:37.866Z","updated_at":"2026-12-24T20:17:37.867Z"}');
INSERT INTO fk_log VALUES(17,'fc953d0a-b434-429f-83a2-d1593334280f','2026-12-24T20:17:37.885Z',2,'API','worktype.updated','29872254-c850-4d8e-a573-e9fa8f6ab8ce','Updated the worktype “Customer”','{"id":"29872254-c850-4d8e-a573-e9fa8f6ab8ce","number":4,"key":"customer","name":"Customer","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"f96421f6-7a5d-4922-b712-049ab5348281","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"d40b2763-09af-47a6-b085-9ed956d35a6a","statuses":[{"id":"d40b2763-09af-47a6-b085-9ed956d35a6a","number":10,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"3ba5eaa6-a5b4-4ac6-ab5e-b8307eb2ce4c","number":11,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"41944c1d-4394-499a-bd5c-285073649049","number":12,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":["due"],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:37.866Z","updated_at":"2026-12-24T20:17:37.884Z"}');
INSERT INTO fk_log VALUES(18,'07fe780b-faf6-401f-9d45-69fbb15bebca','2026-12-24T20:17:38.321Z',2,'API','schema.created','c9a54a61-4d62-4e84-a3a6-b90ac0ea1091','Created the schema “Visit”',NULL);
INSERT INTO fk_log VALUES(19,'579738fa-c6dc-41cf-aa83-657a5bd589cb','2026-12-24T20:17:38.351Z',2,'API','worktype.created','c1fef79a-2bf1-4c29-aa8d-089969c98713','Created the worktype “Visit”','{"id":"c1fef79a-2bf1-4c29-aa8d-089969c98713","number":5,"key":"visit","name":"Visit","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"c9a54a61-4d62-4e84-a3a6-b90ac0ea1091","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"20cba474-6418-4b59-bc28-4774482028e0","statuses":[{"id":"20cba474-6418-4b59-bc28-4774482028e0","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"29017b03-c538-4c80-947b-fc40119516b1","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"f0a015dd-b31e-451b-972f-4036fc29441b","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":null,"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:38.339Z","updated_at":"2026-12-24T20:17:38.344Z"}');
INSERT INTO fk_log VALUES(20,'a3d3fdf8-ee52-49e5-a823-7238ea38cf7b','2026-12-24T20:17:38.376Z',2,'API','schema.published','f96421f6-7a5d-4922-b712-049ab5348281','Published 1 change to “Customer”, version 1',NULL);
INSERT INTO fk_log VALUES(21,'676dd188-67a5-4d25-950a-1a23f33ce02b','2026-12-24T20:17:38.420Z',2,'API','worktype.updated','c1fef79a-2bf1-4c29-aa8d-089969c98713','Updated the worktype “Visit”','{"id":"c1fef79a-2bf1-4c29-aa8d-089969c98713","number":5,"key":"visit","name":"Visit","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"c9a54a61-4d62-4e84-a3a6-b90ac0ea1091","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"20cba474-6418-4b59-bc28-4774482028e0","statuses":[{"id":"20cba474-6418-4b59-bc28-4774482028e0","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"29017b03-c538-4c80-947b-fc40119516b1","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"f0a015dd-b31e-451b-972f-4036fc29441b","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}}],"own_items":{"roles":["member"],"fields":[]},"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:38.339Z","updated_at":"2026-12-24T20:17:38.418Z"}');
INSERT INTO fk_log VALUES(22,'302acbe3-7ba7-4b0f-8375-f273352d7676','2026-12-24T20:17:38.449Z',2,'API','worktype.updated','c1fef79a-2bf1-4c29-aa8d-089969c98713','Changed the status “Closed” of the worktype “Visit”','{"id":"c1fef79a-2bf1-4c29-aa8d-089969c98713","number":5,"key":"visit","name":"Visit","description":"","space":"2d48fdca-3497-45ab-b5f3-873d5d243211","schema":"c9a54a61-4d62-4e84-a3a6-b90ac0ea1091","version":null,"workbin":"fe38d5c0-5f5b-4f75-ba72-6ef262382f1e","default_status":"20cba474-6418-4b59-bc28-4774482028e0","statuses":[{"id":"20cba474-6418-4b59-bc28-4774482028e0","number":13,"name":"Open","category":"open","description":"","colour":"blue","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"29017b03-c538-4c80-947b-fc40119516b1","number":14,"name":"In progress","category":"in_progress","description":"","colour":"yellow","destinations":[],"requires":[],"checks":[],"movers":null,"locks":[],"start":true,"extras":{}},{"id":"f0a015dd-b31e-451b-972f-4036fc29441b","number":15,"name":"Closed","category":"closed","description":"","colour":"green","destinations":[],"requires":["trade"],"checks":[],"movers":null,"locks":"all","start":true,"extras":{}}],"own_items":{"roles":["member"],"fields":[]},"hidden_builtins":[],"name_formula":null,"extras":{},"created_at":"2026-12-24T20:17:38.339Z","updated_at":"2026-12-24T20:17:38.442Z"}');
INSERT INTO fk_log VALUES(23,'8d990869-a1f6-4598-a0ca-86380a51a4b6','2026-12-24T20:17:38.469Z',2,'API','automation.created','77ee9183-21ae-4d84-bc84-e366470579bd','Created the automation “Greet”',NULL);
INSERT INTO fk_log VALUES(24,'329ff064-4723-46b2-a6ed-da9b01a2cdc0','2026-12-24T20:17:38.604Z',2,'','webhook.updated','80103006-cd91-4e1b-8c08-2d68c257a2ed','Paused the webhook “Never sent”',NULL);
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
INSERT INTO fk_migration VALUES(1,'0001_initial','2026-12-24 20:17:35.224992');
INSERT INTO fk_migration VALUES(2,'0002_volumes','2026-12-24 20:17:35.225478');
INSERT INTO fk_migration VALUES(3,'0003_interrupted_imports','2026-12-24 20:17:35.229278');
INSERT INTO fk_migration VALUES(4,'0004_events','2026-12-24 20:17:35.229993');
INSERT INTO fk_migration VALUES(5,'0005_formats','2026-12-24 20:17:35.230641');
INSERT INTO fk_migration VALUES(6,'0006_public_forms','2026-12-24 20:17:35.236155');
INSERT INTO fk_migration VALUES(7,'0007_calculations','2026-12-24 20:17:35.237199');
INSERT INTO fk_migration VALUES(8,'0008_sign_on','2026-12-24 20:17:35.239495');
INSERT INTO fk_migration VALUES(9,'0009_edit_steps','2026-12-24 20:17:35.239997');
INSERT INTO fk_migration VALUES(10,'0010_mail','2026-12-24 20:17:35.240900');
INSERT INTO fk_migration VALUES(11,'0011_compact_items','2026-12-24 20:17:35.241945');
INSERT INTO fk_migration VALUES(12,'0012_status_times','2026-12-24 20:17:35.243054');
INSERT INTO fk_migration VALUES(13,'0013_status_rules','2026-12-24 20:17:35.250011');
INSERT INTO fk_migration VALUES(14,'0014_related_items','2026-12-24 20:17:35.250857');
INSERT INTO fk_migration VALUES(15,'0015_automations','2026-12-24 20:17:35.257221');
INSERT INTO fk_migration VALUES(16,'0016_mappings','2026-12-24 20:17:35.257982');
INSERT INTO fk_migration VALUES(17,'0017_notifications','2026-12-24 20:17:35.267857');
INSERT INTO fk_migration VALUES(18,'0018_plain_records','2026-12-24 20:17:35.269679');
INSERT INTO fk_migration VALUES(19,'0019_senders','2026-12-24 20:17:35.270613');
INSERT INTO fk_migration VALUES(20,'0020_dashboards','2026-12-24 20:17:35.278368');
-- Triggers and indices on  fk_migration
CREATE UNIQUE INDEX "fk_migration_name" ON "fk_migration" ("name");

-- Table  fk_notification
DROP TABLE IF EXISTS fk_notification;
CREATE TABLE "fk_notification" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "user_id" INTEGER NOT NULL, "item_id" INTEGER, "who" TEXT NOT NULL, "at" TEXT NOT NULL, "topic" TEXT, "reasons" TEXT NOT NULL, "read_at" TEXT, "mail_at" TEXT, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE, FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE);
INSERT INTO fk_notification VALUES(1,'978dbb22-aadb-4aea-96f2-a8b55d850f40',2,7,'Automation “Greet”','2026-12-24T20:17:38.516Z',NULL,'[{"kind":"automation","text":["New: ",{"field":"name"}]}]',NULL,NULL);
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
INSERT INTO fk_option_list VALUES(1,'a11814e3-f633-46cd-9c56-98181a2792c5','Trades','[{"key":"gas","title":"Gas"}]',1,'2026-12-24T20:17:37.845Z');
-- Triggers and indices on  fk_option_list
CREATE UNIQUE INDEX "fk_option_list_id" ON "fk_option_list" ("id");

-- Table  fk_public_form
DROP TABLE IF EXISTS fk_public_form;
CREATE TABLE "fk_public_form" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "secret" TEXT, "title" TEXT NOT NULL, "introduction" TEXT NOT NULL, "fields" TEXT NOT NULL, "closing" TEXT, "in_steps" INTEGER, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_public_form VALUES(1,'79fbaa5a-af47-4f12-bf16-747b70878724',2,'sample','Ask for a part','','[]','',0);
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
INSERT INTO fk_revision VALUES(1,'e6d2b7f8-bd3b-48b5-b6fe-1206a9a4518c',1,1,1,'{"name":"Strict","description":"","fields":[{"id":"e2eccd4a-698f-4389-af6d-cc12ad77d3fb","key":"note_text","title":"note_text","type":"text","max_length":100}]}',0,'',2,'2026-12-24T20:17:37.125Z');
INSERT INTO fk_revision VALUES(2,'3a807304-417e-434e-8505-1fbabacfe210',2,1,1,'{"name":"Live","description":"","fields":[{"id":"23258fb7-8126-43a4-a242-000096fb6ea9","key":"cost","title":"Cost","type":"number"}]}',0,'',2,'2026-12-24T20:17:37.210Z');
INSERT INTO fk_revision VALUES(3,'0a9c4dc0-5c94-403f-bb46-7d4c46dd922d',3,1,1,'{"name":"Versioned","description":"","fields":[{"id":"6f4e6805-368b-48d8-9f5e-6afe4faf1a39","key":"text","title":"text","type":"text"},{"id":"8fab6121-0a5b-44f4-b639-cdec38503ec2","key":"longtext","title":"longtext","type":"longtext"},{"id":"1b3e3740-856c-41a3-9a73-f730e26549b9","key":"richtext","title":"richtext","type":"richtext"},{"id":"81caf7ad-907c-422f-b80c-b04417b928f4","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]"},{"id":"32dfe1ee-cf73-440b-b422-f93a5c4091b9","key":"email","title":"email","type":"email"},{"id":"04e3f424-20c6-4e00-b06c-c95ea42cdf6a","key":"url","title":"url","type":"url"},{"id":"0b590fd1-8810-48d6-bdc6-2fc6cd85f350","key":"integer","title":"integer","type":"integer"},{"id":"437a002d-6f57-47a1-94d1-b6b875716534","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"]},{"id":"ec298186-d0c5-4e06-aee3-6559b24c1522","key":"checkbox","title":"checkbox","type":"checkbox"},{"id":"e1833cc0-b62a-41f4-9886-c8996a05197f","key":"enum","title":"enum","type":"enum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"16fb3502-34be-43b3-ba54-29fe5ff0d026","key":"multienum","title":"multienum","type":"multienum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"d146055a-3c4f-40c9-96cb-f173fbf90145","key":"tag","title":"tag","type":"tag"},{"id":"e22e2ba6-45ae-437f-ae59-194233fa5668","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}]},{"id":"cdaee9ae-a1d1-4b04-83d4-dd962a291dee","key":"time","title":"time","type":"time"},{"id":"37f2f00a-d164-47a0-8f92-b802241ae1eb","key":"datetime","title":"datetime","type":"datetime"},{"id":"b7baf783-6502-42f6-b2af-f5a942f2182d","key":"daterange","title":"daterange","type":"daterange"},{"id":"40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7","key":"object","title":"object","type":"object"},{"id":"a7a4b386-7643-4cf7-bcbf-32379f4a9177","key":"user","title":"user","type":"user"},{"id":"ec7d8380-ee69-4152-bdeb-f9933e04607a","key":"reference","title":"reference","type":"reference"},{"id":"d35e6369-6d4d-4b4a-a81e-f600aed77597","key":"attachment","title":"attachment","type":"attachment"}]}',0,'',2,'2026-12-24T20:17:37.609Z');
INSERT INTO fk_revision VALUES(4,'f4954f27-dc70-4064-b4fa-4c8438bf4afb',3,2,2,'{"name":"Versioned","description":"","fields":[{"id":"6f4e6805-368b-48d8-9f5e-6afe4faf1a39","key":"text","title":"text","type":"text"},{"id":"8fab6121-0a5b-44f4-b639-cdec38503ec2","key":"longtext","title":"longtext","type":"longtext"},{"id":"1b3e3740-856c-41a3-9a73-f730e26549b9","key":"richtext","title":"richtext","type":"richtext"},{"id":"81caf7ad-907c-422f-b80c-b04417b928f4","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]"},{"id":"32dfe1ee-cf73-440b-b422-f93a5c4091b9","key":"email","title":"email","type":"email"},{"id":"04e3f424-20c6-4e00-b06c-c95ea42cdf6a","key":"url","title":"url","type":"url"},{"id":"0b590fd1-8810-48d6-bdc6-2fc6cd85f350","key":"integer","title":"integer","type":"integer"},{"id":"437a002d-6f57-47a1-94d1-b6b875716534","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"]},{"id":"ec298186-d0c5-4e06-aee3-6559b24c1522","key":"checkbox","title":"checkbox","type":"checkbox"},{"id":"e1833cc0-b62a-41f4-9886-c8996a05197f","key":"enum","title":"enum","type":"enum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"16fb3502-34be-43b3-ba54-29fe5ff0d026","key":"multienum","title":"multienum","type":"multienum","options":[{"key":"a","title":"A","colour":"red"},{"key":"b, c","title":"B and C"}]},{"id":"d146055a-3c4f-40c9-96cb-f173fbf90145","key":"tag","title":"tag","type":"tag"},{"id":"e22e2ba6-45ae-437f-ae59-194233fa5668","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}]},{"id":"cdaee9ae-a1d1-4b04-83d4-dd962a291dee","key":"time","title":"time","type":"time"},{"id":"37f2f00a-d164-47a0-8f92-b802241ae1eb","key":"datetime","title":"datetime","type":"datetime"},{"id":"b7baf783-6502-42f6-b2af-f5a942f2182d","key":"daterange","title":"daterange","type":"daterange"},{"id":"40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7","key":"object","title":"object","type":"object"},{"id":"a7a4b386-7643-4cf7-bcbf-32379f4a9177","key":"user","title":"user","type":"user"},{"id":"ec7d8380-ee69-4152-bdeb-f9933e04607a","key":"reference","title":"reference","type":"reference"},{"id":"d35e6369-6d4d-4b4a-a81e-f600aed77597","key":"attachment","title":"attachment","type":"attachment"},{"id":"b7001bc1-be55-4ebe-9b17-1ce03017170c","key":"new","title":"new","type":"text","required":true}]}',0,'',2,'2026-12-24T20:17:37.723Z');
INSERT INTO fk_revision VALUES(5,'aab759a0-9c65-4909-8d32-32385c427ff9',4,1,1,'{"name":"Customer","description":"","fields":[{"id":"61a02b43-d2b6-4c17-bb77-6d2728255dd7","key":"phone","title":"phone","type":"text"}]}',0,'',2,'2026-12-24T20:17:37.856Z');
INSERT INTO fk_revision VALUES(6,'d9cc2a8b-df75-4c6d-8d9e-f39a0bc459e4',5,1,1,'{"name":"Visit","description":"","fields":[{"id":"15eedb95-5cf5-4be6-8c9f-ca79dca5386d","key":"customer","title":"customer","type":"reference","worktypes":["29872254-c850-4d8e-a573-e9fa8f6ab8ce"]},{"id":"60ccce33-e804-48fd-a592-c27deee3f4ed","key":"phone","title":"phone","type":"text","formula":"{customer.phone}"},{"id":"0ee122a6-2d73-4a35-8b79-fc6d4ed5d13f","key":"trade","title":"trade","type":"enum","options":[{"key":"gas","title":"Gas"}],"aliases":["craft"],"option_list":"a11814e3-f633-46cd-9c56-98181a2792c5"},{"id":"d4b103e5-8342-476d-9f06-5b1cde4246d1","key":"lines","title":"lines","type":"table","columns":[{"id":"def69791-092d-44c9-b8ee-5db27fde1e6c","key":"qty","title":"qty","type":"integer"},{"id":"0b074b4b-19c3-46fe-814d-b075982a8310","key":"amount","title":"amount","type":"number","formula":"{qty} * 2.5"}]},{"id":"3678df33-61a0-4839-bad5-47ba7414b258","key":"total","title":"total","type":"number","formula":"SUM({lines.amount})","checks":[{"formula":"{total} < 99"}]}],"related":[{"id":"29872254-c850-4d8e-a573-e9fa8f6ab8ce","name":"Customer","fields":[{"id":"61a02b43-d2b6-4c17-bb77-6d2728255dd7","key":"phone","title":"phone","type":"text"}],"builtins":[]}]}',0,'',2,'2026-12-24T20:17:38.318Z');
INSERT INTO fk_revision VALUES(7,'23eda8d9-ab17-4dd4-9557-1620bc7acd7f',4,2,1,'{"name":"Customer","description":"","fields":[{"id":"61a02b43-d2b6-4c17-bb77-6d2728255dd7","key":"phone","title":"phone","type":"text"},{"id":"3200711e-2590-4293-ab3a-47ba3aee5bb0","key":"spent","title":"spent","type":"number","rollup":{"worktype":"c1fef79a-2bf1-4c29-aa8d-089969c98713","via":"customer","function":"sum","of":"total"}}],"related":[{"id":"c1fef79a-2bf1-4c29-aa8d-089969c98713","name":"Visit","fields":[{"id":"15eedb95-5cf5-4be6-8c9f-ca79dca5386d","key":"customer","title":"customer","type":"reference","worktypes":["29872254-c850-4d8e-a573-e9fa8f6ab8ce"]},{"id":"3678df33-61a0-4839-bad5-47ba7414b258","key":"total","title":"total","type":"number"}],"builtins":[]}]}',0,'',2,'2026-12-24T20:17:38.366Z');
-- Triggers and indices on  fk_revision
CREATE UNIQUE INDEX "fk_revision_id" ON "fk_revision" ("id");
CREATE UNIQUE INDEX "fk_revision_schema_id_revision" ON "fk_revision" ("schema_id", "revision");

-- Table  fk_role
DROP TABLE IF EXISTS fk_role;
CREATE TABLE "fk_role" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "key" TEXT NOT NULL, "title" TEXT NOT NULL, "permissions" TEXT NOT NULL);
INSERT INTO fk_role VALUES(1,'ffdde972-40e9-4d46-a429-e78135541e0a','designer','Designer','["item.add","item.delete","item.edit","item.view","schema.add","schema.delete","schema.edit","schema.view","worktype.manage"]');
INSERT INTO fk_role VALUES(2,'ba986f01-789d-4876-9e4a-35e70953b62a','member','Member','["item.add","item.delete","item.edit","item.view","schema.view"]');
INSERT INTO fk_role VALUES(3,'29cd9316-061d-4ea4-b2d6-b59676cedabf','viewer','Viewer','["item.view","schema.view"]');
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
INSERT INTO fk_schema VALUES(1,'380b97a9-7fb2-4a49-99cb-4d15da7ab27f','strict','active','[1]','2026-12-24T20:17:37.125Z');
INSERT INTO fk_schema VALUES(2,'c13535b7-6215-4403-b31d-8293711f2fbd','live','active','[1]','2026-12-24T20:17:37.203Z');
INSERT INTO fk_schema VALUES(3,'2f3607cd-f4f0-4640-8629-f0a555a13123','versioned','active','[1]','2026-12-24T20:17:37.608Z');
INSERT INTO fk_schema VALUES(4,'f96421f6-7a5d-4922-b712-049ab5348281','live','active','[1]','2026-12-24T20:17:37.853Z');
INSERT INTO fk_schema VALUES(5,'c9a54a61-4d62-4e84-a3a6-b90ac0ea1091','versioned','active','[1]','2026-12-24T20:17:38.317Z');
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
INSERT INTO fk_slot VALUES(1,'f47dab67-258b-42e3-981e-045f603a770b',1,'name','text');
INSERT INTO fk_slot VALUES(2,'bc6a5ab4-e688-43e1-a637-20c2f78e10fc',1,'description','longtext');
INSERT INTO fk_slot VALUES(3,'aa09b585-922c-454e-9115-5cfdb4a4e0d5',1,'status','enum');
INSERT INTO fk_slot VALUES(4,'792cc176-c7ca-4d0b-bfca-e7301ad00dae',1,'assignee','user');
INSERT INTO fk_slot VALUES(5,'f6c5dce8-46b5-4a0c-92bb-665a13291693',1,'priority','integer');
INSERT INTO fk_slot VALUES(6,'1d094383-1946-4be7-8632-907c5dca0e74',1,'due','datetime');
INSERT INTO fk_slot VALUES(7,'b72d27cc-300d-4d98-90e4-216b8e62a069',1,'workbin','enum');
INSERT INTO fk_slot VALUES(8,'1b19df8e-eda2-4629-8f73-e4f506bedee0',1,'version','integer');
INSERT INTO fk_slot VALUES(9,'cfc75d5a-c903-4b4d-b6b3-6783e692ba07',1,'created_at','datetime');
INSERT INTO fk_slot VALUES(10,'29b3a58e-a62a-4b64-b4fd-82f4aaa4a6e8',1,'created_by','user');
INSERT INTO fk_slot VALUES(11,'0225ce71-a2be-4c98-a71b-dcc59b4c2863',1,'updated_at','datetime');
INSERT INTO fk_slot VALUES(12,'638c47f9-766f-4a9f-9df4-923e59a7e6f9',1,'status_since','datetime');
INSERT INTO fk_slot VALUES(13,'7b92dcce-c798-4606-99c2-56ac92aa6012',1,'closed_at','datetime');
INSERT INTO fk_slot VALUES(14,'013398bc-0bd6-4f69-addb-fbbd1909b30c',1,'e2eccd4a-698f-4389-af6d-cc12ad77d3fb','text');
INSERT INTO fk_slot VALUES(15,'ca431612-ccba-45f3-8b04-751160fb9e9f',2,'name','text');
INSERT INTO fk_slot VALUES(16,'f2d56798-b97c-4e8a-a688-3b88be728452',2,'description','longtext');
INSERT INTO fk_slot VALUES(17,'7c5e3f00-c235-4b0a-88fb-43f7f74c77cb',2,'status','enum');
INSERT INTO fk_slot VALUES(18,'82040ec2-1393-46f6-ba7b-6538813378b4',2,'assignee','user');
INSERT INTO fk_slot VALUES(19,'06c0c6cf-b4d3-48be-9002-d698d8342ee5',2,'priority','integer');
INSERT INTO fk_slot VALUES(20,'95e12985-47bd-4035-b2de-cc10c8ee6eae',2,'due','datetime');
INSERT INTO fk_slot VALUES(21,'6ab3ced5-4968-4901-b714-4e8079884697',2,'workbin','enum');
INSERT INTO fk_slot VALUES(22,'14c2d255-defa-46c6-9edd-fb1d386aa803',2,'version','integer');
INSERT INTO fk_slot VALUES(23,'46539b97-bc39-42da-b507-92711edb9931',2,'created_at','datetime');
INSERT INTO fk_slot VALUES(24,'ec77d4be-60a2-40ef-a8c0-4f75e09e4712',2,'created_by','user');
INSERT INTO fk_slot VALUES(25,'15f37e88-716b-457c-affc-b2e8dfa045a1',2,'updated_at','datetime');
INSERT INTO fk_slot VALUES(26,'cc43ecd6-2343-41ad-9b86-3d16fb4dc631',2,'status_since','datetime');
INSERT INTO fk_slot VALUES(27,'2d05b829-43b0-446d-893a-935e75fb3f93',2,'closed_at','datetime');
INSERT INTO fk_slot VALUES(28,'85e6f41d-e65e-46db-ae9d-621eeadc2641',2,'23258fb7-8126-43a4-a242-000096fb6ea9','number');
INSERT INTO fk_slot VALUES(29,'e6038a6c-cd4d-4a07-be62-ee00aede2342',3,'name','text');
INSERT INTO fk_slot VALUES(30,'950a2254-cb49-46ac-8a2c-b1e800a94d47',3,'description','longtext');
INSERT INTO fk_slot VALUES(31,'93182b8d-08bc-44be-8213-cfc108ec1df2',3,'status','enum');
INSERT INTO fk_slot VALUES(32,'5b827812-6cd3-42a2-ac46-67d64d18550a',3,'assignee','user');
INSERT INTO fk_slot VALUES(33,'3532dfac-ac50-4a8d-beb3-57b1a1fd5d12',3,'priority','integer');
INSERT INTO fk_slot VALUES(34,'9d7dddcf-7488-44ee-9a76-36d4cfaf81c8',3,'due','datetime');
INSERT INTO fk_slot VALUES(35,'f4a13478-0e73-48a4-b397-b54ae4eca305',3,'workbin','enum');
INSERT INTO fk_slot VALUES(36,'f9c1440c-5103-40bc-82df-b4a8d8edc0cb',3,'version','integer');
INSERT INTO fk_slot VALUES(37,'1600227b-d08e-48d2-b5c7-53a9d8b0b16e',3,'created_at','datetime');
INSERT INTO fk_slot VALUES(38,'cea469f7-8f1a-4c8d-922c-13488561535f',3,'created_by','user');
INSERT INTO fk_slot VALUES(39,'77c9b22c-775e-42ce-ae4d-8594d6631f58',3,'updated_at','datetime');
INSERT INTO fk_slot VALUES(40,'ad918aac-c2c8-493a-86e0-dd3f5addd8e7',3,'status_since','datetime');
INSERT INTO fk_slot VALUES(41,'44b20653-7baa-41a8-8175-41557b3de610',3,'closed_at','datetime');
INSERT INTO fk_slot VALUES(42,'1f28411d-d51c-400f-a80f-e3c76179f694',3,'6f4e6805-368b-48d8-9f5e-6afe4faf1a39','text');
INSERT INTO fk_slot VALUES(43,'50593059-9001-4d0a-95d6-c56ad38c8054',3,'8fab6121-0a5b-44f4-b639-cdec38503ec2','longtext');
INSERT INTO fk_slot VALUES(44,'421d3ba8-611b-4b7f-97c2-b17ac793358f',3,'1b3e3740-856c-41a3-9a73-f730e26549b9','richtext');
INSERT INTO fk_slot VALUES(45,'788210d9-c620-48cc-8558-4c81ae80ec9a',3,'81caf7ad-907c-422f-b80c-b04417b928f4','identifier');
INSERT INTO fk_slot VALUES(46,'66999351-c8d7-4267-8bd2-93b5690c0eec',3,'32dfe1ee-cf73-440b-b422-f93a5c4091b9','email');
INSERT INTO fk_slot VALUES(47,'cd4c4902-f92b-4bb5-8db4-09b5c751f36f',3,'04e3f424-20c6-4e00-b06c-c95ea42cdf6a','url');
INSERT INTO fk_slot VALUES(48,'6277d987-803d-484c-b91a-cc59f3d42f0d',3,'0b590fd1-8810-48d6-bdc6-2fc6cd85f350','integer');
INSERT INTO fk_slot VALUES(49,'18ca6c97-8589-4675-b6fa-7c36a90abeea',3,'437a002d-6f57-47a1-94d1-b6b875716534','number');
INSERT INTO fk_slot VALUES(50,'936921a7-0955-47a0-ad2f-74c50510bf79',3,'ec298186-d0c5-4e06-aee3-6559b24c1522','checkbox');
INSERT INTO fk_slot VALUES(51,'b4a22154-3fc6-49d8-a10f-b901e75b0ecc',3,'e1833cc0-b62a-41f4-9886-c8996a05197f','enum');
INSERT INTO fk_slot VALUES(52,'132fd062-2fb9-4306-871f-bb4c395a636e',3,'16fb3502-34be-43b3-ba54-29fe5ff0d026','multienum');
INSERT INTO fk_slot VALUES(53,'72074d88-7eed-4b38-aa7e-031fd2ce41a6',3,'d146055a-3c4f-40c9-96cb-f173fbf90145','tag');
INSERT INTO fk_slot VALUES(54,'f3ebcbf4-8fbb-4ec0-a8aa-6076b8521550',3,'e22e2ba6-45ae-437f-ae59-194233fa5668','date');
INSERT INTO fk_slot VALUES(55,'912d9aa1-953a-406f-9248-83acff1295d3',3,'cdaee9ae-a1d1-4b04-83d4-dd962a291dee','time');
INSERT INTO fk_slot VALUES(56,'21864b7a-aefd-45ba-970b-0407b5696eb8',3,'37f2f00a-d164-47a0-8f92-b802241ae1eb','datetime');
INSERT INTO fk_slot VALUES(57,'b8f94097-96df-42f5-af3a-3e8143ec76ac',3,'b7baf783-6502-42f6-b2af-f5a942f2182d','daterange');
INSERT INTO fk_slot VALUES(58,'eeed9d16-8419-4203-ad1c-b088ce0e5a92',3,'40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7','object');
INSERT INTO fk_slot VALUES(59,'c4e9ca8f-e963-44f6-9b25-79932c143088',3,'a7a4b386-7643-4cf7-bcbf-32379f4a9177','user');
INSERT INTO fk_slot VALUES(60,'5ef6d5b2-f181-4b35-a106-c94200198d52',3,'ec7d8380-ee69-4152-bdeb-f9933e04607a','reference');
INSERT INTO fk_slot VALUES(61,'f6d170a2-0eb4-4d7a-9e08-a77cc1375879',3,'d35e6369-6d4d-4b4a-a81e-f600aed77597','attachment');
INSERT INTO fk_slot VALUES(62,'094c1af3-837a-4ee5-b069-ea51051c36ba',3,'b7001bc1-be55-4ebe-9b17-1ce03017170c','text');
INSERT INTO fk_slot VALUES(63,'a34a4853-734a-402b-8b51-087afd132a93',4,'name','text');
INSERT INTO fk_slot VALUES(64,'76fa0bbd-6332-4134-94ef-1b73a4b1f90e',4,'description','longtext');
INSERT INTO fk_slot VALUES(65,'6d941179-2d8d-4030-8d38-203cdfd1eda2',4,'status','enum');
INSERT INTO fk_slot VALUES(66,'d83bf555-4f73-4548-be21-eb14fc18c751',4,'assignee','user');
INSERT INTO fk_slot VALUES(67,'2419a8ce-2029-4d06-aaf2-e5a7dd927eed',4,'priority','integer');
INSERT INTO fk_slot VALUES(68,'91f5d946-968f-4d59-bfce-5fae65062591',4,'due','datetime');
INSERT INTO fk_slot VALUES(69,'f6e47451-5b86-409f-b3ae-8a2014137535',4,'workbin','enum');
INSERT INTO fk_slot VALUES(70,'bbfb9321-a230-41d9-bd63-a1e5ae50c8ad',4,'version','integer');
INSERT INTO fk_slot VALUES(71,'dc10b16c-ece2-47c9-8913-17a90f30a2ff',4,'created_at','datetime');
INSERT INTO fk_slot VALUES(72,'6a65b50c-0745-48fc-8143-f046c6082292',4,'created_by','user');
INSERT INTO fk_slot VALUES(73,'a0eb010f-fbda-4471-9727-7882007adba9',4,'updated_at','datetime');
INSERT INTO fk_slot VALUES(74,'a66a9985-e729-44bb-bd99-6734e8511bd3',4,'status_since','datetime');
INSERT INTO fk_slot VALUES(75,'6b9456d0-c80d-4dc5-b3f6-c9dfd5c980e6',4,'closed_at','datetime');
INSERT INTO fk_slot VALUES(76,'760057b5-6299-4d86-9d5b-76644a7d1108',4,'61a02b43-d2b6-4c17-bb77-6d2728255dd7','text');
INSERT INTO fk_slot VALUES(77,'ac594e0e-b520-4428-abb8-8d12c96942e8',5,'name','text');
INSERT INTO fk_slot VALUES(78,'e9d1cfc0-8be9-4657-a65c-8558b0656948',5,'description','longtext');
INSERT INTO fk_slot VALUES(79,'5801e472-8aaa-4abc-8cb6-db2f01b1e4e8',5,'status','enum');
INSERT INTO fk_slot VALUES(80,'9714eb9f-8b5e-44c2-886e-0f90c6f3af70',5,'assignee','user');
INSERT INTO fk_slot VALUES(81,'9278a975-0376-4dcc-bfe0-9251b1e04050',5,'priority','integer');
INSERT INTO fk_slot VALUES(82,'dc2219c4-a790-4002-880a-19fb4c891488',5,'due','datetime');
INSERT INTO fk_slot VALUES(83,'ce10d56e-a373-4ed6-bc54-bc136f56e661',5,'workbin','enum');
INSERT INTO fk_slot VALUES(84,'4a0e55e1-c2f1-4da6-a965-7c86ebd6e7a1',5,'version','integer');
INSERT INTO fk_slot VALUES(85,'2fc58f10-cb85-42b5-ac51-162518e7d8a5',5,'created_at','datetime');
INSERT INTO fk_slot VALUES(86,'494c60d1-a17b-43de-8b0a-b7e119b733d5',5,'created_by','user');
INSERT INTO fk_slot VALUES(87,'a28c5f2a-4250-422d-953e-96ef5649323b',5,'updated_at','datetime');
INSERT INTO fk_slot VALUES(88,'58f77b28-e0d8-4594-9709-7bd9607f8e5e',5,'status_since','datetime');
INSERT INTO fk_slot VALUES(89,'389f069e-2438-4edf-8bc2-7042875889da',5,'closed_at','datetime');
INSERT INTO fk_slot VALUES(90,'44a6d858-562a-40c1-ac8b-23cff1b12828',5,'15eedb95-5cf5-4be6-8c9f-ca79dca5386d','reference');
INSERT INTO fk_slot VALUES(91,'fa0790be-f738-41df-b56e-a982178034e4',5,'60ccce33-e804-48fd-a592-c27deee3f4ed','text');
INSERT INTO fk_slot VALUES(92,'cd401bbd-48c3-45f8-80be-d8970ac6a744',5,'0ee122a6-2d73-4a35-8b79-fc6d4ed5d13f','enum');
INSERT INTO fk_slot VALUES(93,'76be39f4-e5f6-452b-8202-c341c19ab8b9',5,'d4b103e5-8342-476d-9f06-5b1cde4246d1','table');
INSERT INTO fk_slot VALUES(94,'6267ab6c-bae5-46d9-b7c3-b060b27dc0cf',5,'def69791-092d-44c9-b8ee-5db27fde1e6c','integer');
INSERT INTO fk_slot VALUES(95,'ade5f4d0-8ade-4c4d-b689-0adbd4aee874',5,'0b074b4b-19c3-46fe-814d-b075982a8310','number');
INSERT INTO fk_slot VALUES(96,'2c771f54-783b-44a2-86f5-93d119769610',5,'3678df33-61a0-4839-bad5-47ba7414b258','number');
INSERT INTO fk_slot VALUES(97,'c1516acb-8b73-46fd-8553-59bcd4970a25',4,'3200711e-2590-4293-ab3a-47ba3aee5bb0','number');
-- Triggers and indices on  fk_slot
CREATE UNIQUE INDEX "fk_slot_id" ON "fk_slot" ("id");
CREATE UNIQUE INDEX "fk_slot_worktype_id_field_type" ON "fk_slot" ("worktype_id", "field", "type");

-- Table  fk_space
DROP TABLE IF EXISTS fk_space;
CREATE TABLE "fk_space" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "time_zone" TEXT);
INSERT INTO fk_space VALUES(1,'2d48fdca-3497-45ab-b5f3-873d5d243211','Main',NULL);
-- Triggers and indices on  fk_space
CREATE UNIQUE INDEX "fk_space_id" ON "fk_space" ("id");

-- Table  fk_stale_item
DROP TABLE IF EXISTS fk_stale_item;
CREATE TABLE "fk_stale_item" ("item" INTEGER NOT NULL PRIMARY KEY, "depth" INTEGER NOT NULL);

-- Table  fk_status
DROP TABLE IF EXISTS fk_status;
CREATE TABLE "fk_status" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "category" TEXT NOT NULL, "description" TEXT NOT NULL, "colour" TEXT NOT NULL, "position" INTEGER NOT NULL, "is_default" INTEGER NOT NULL, "destinations" TEXT NOT NULL, "extras" TEXT NOT NULL, "rules" TEXT, "former_names" TEXT, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_status VALUES(1,'15d429c4-8594-4344-b289-3f6d478b5967',1,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(2,'c3b23618-6f82-4401-b976-9aa4153c639a',1,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(3,'4b0af45e-4d1a-4206-933b-c9a4589cc8f7',1,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(4,'a35863c0-cad1-4256-8e8d-b746fd6880f9',2,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(5,'64e103cf-a953-4f64-8be5-18c62ca6c330',2,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(6,'8802590f-e215-4689-83c1-10347e915c04',2,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(7,'c3a157ed-dc37-4ae9-b53b-0b8e89bff374',3,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(8,'a27529bd-f5f5-4714-9155-eea9200812c8',3,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(9,'de105358-85dc-4c61-88b2-52a9f1a98bec',3,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(10,'d40b2763-09af-47a6-b085-9ed956d35a6a',4,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(11,'3ba5eaa6-a5b4-4ac6-ab5e-b8307eb2ce4c',4,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(12,'41944c1d-4394-499a-bd5c-285073649049',4,'Closed','closed','','green',2,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(13,'20cba474-6418-4b59-bc28-4774482028e0',5,'Open','open','','blue',0,1,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(14,'29017b03-c538-4c80-947b-fc40119516b1',5,'In progress','in_progress','','yellow',1,0,'[]','{}',NULL,NULL);
INSERT INTO fk_status VALUES(15,'f0a015dd-b31e-451b-972f-4036fc29441b',5,'Closed','closed','','green',2,0,'[]','{}','{"requires":["0ee122a6-2d73-4a35-8b79-fc6d4ed5d13f"],"checks":[],"movers":{"roles":[],"fields":[],"not_creator":false},"locks":[],"locks_all":true,"start":true}','[]');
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
INSERT INTO fk_token VALUES(1,'e74b3d09-bfa1-4eca-94a4-cfa05cc10b46',2,'','e2e62fabe166a65f1fe4b47a1089c7f0ce345467a939b2a4c0b027a55bb054e8',0,'2026-12-24T20:17:37.096Z');
-- Triggers and indices on  fk_token
CREATE UNIQUE INDEX "fk_token_digest" ON "fk_token" ("digest");
CREATE UNIQUE INDEX "fk_token_id" ON "fk_token" ("id");
CREATE INDEX "fk_token_user_id" ON "fk_token" ("user_id");

-- Table  fk_user
DROP TABLE IF EXISTS fk_user;
CREATE TABLE "fk_user" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "email" TEXT NOT NULL, "name" TEXT NOT NULL, "password_hash" TEXT NOT NULL, "time_zone" TEXT NOT NULL, "is_admin" INTEGER NOT NULL, "created_at" TEXT NOT NULL, "removed_at" TEXT, "formats" TEXT);
INSERT INTO fk_user VALUES(1,'13d2c57c-25e1-4098-868d-ad579bc93a1a','member@example.com','Member','scrypt:32768:8:1$OSPHeduNoafq2Wgw$d409bb8afb28eaad8ecdedd29b725fe715ad3fdc648af3665d78744829d4a3020c65250850d511b4497855cd8ed31ad1e4a9663318f59771ebeddec719170478','UTC',0,'2026-12-24T20:17:36.849Z',NULL,NULL);
INSERT INTO fk_user VALUES(2,'d2675042-a3e3-4ece-93a5-5b2655124267','admin@example.com','Administrator','scrypt:32768:8:1$a4lzF6M2j9w2l3Nj$5ea5333ce6722d433efd690db35557a015a53c5bf393e2754abf93b6e7122cfe7d3bb0e17e3ca8bbd02dab6810fd4b7fadaa415b5658f33332690f66dbbe686e','UTC',1,'2026-12-24T20:17:37.085Z',NULL,NULL);
-- Triggers and indices on  fk_user
CREATE UNIQUE INDEX "fk_user_email" ON "fk_user" ("email");
CREATE UNIQUE INDEX "fk_user_id" ON "fk_user" ("id");

-- Table  fk_version_mapping
DROP TABLE IF EXISTS fk_version_mapping;
CREATE TABLE "fk_version_mapping" ("schema_id" INTEGER NOT NULL, "version" INTEGER NOT NULL, "mapping" TEXT NOT NULL, "rewrites" TEXT NOT NULL, "undone" INTEGER NOT NULL, PRIMARY KEY ("schema_id", "version"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE);

-- Table  fk_view
DROP TABLE IF EXISTS fk_view;
CREATE TABLE "fk_view" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "worktype_id" INTEGER, "owner_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "shared" INTEGER NOT NULL, "layout" TEXT NOT NULL, "arguments" TEXT NOT NULL, "fields" TEXT NOT NULL, "workbin_id" INTEGER REFERENCES "fk_workbin" ("number") ON DELETE CASCADE, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE, FOREIGN KEY ("owner_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_view VALUES(1,'9d594305-bee5-46a1-ac96-9d72aecf71e0',3,2,'Only A',1,'list','{"filter":["values.enum:eq:a"]}','{"values.enum":"e1833cc0-b62a-41f4-9886-c8996a05197f"}',NULL);
INSERT INTO fk_view VALUES(2,'90dae6a3-8af4-4002-b197-af8fb3b79e6a',5,2,'Large',1,'list','{"filter":["values.total:gt:5"]}','{"values.total":"3678df33-61a0-4839-bad5-47ba7414b258"}',NULL);
-- Triggers and indices on  fk_view
CREATE UNIQUE INDEX "fk_view_id" ON "fk_view" ("id");

-- Table  fk_watch
DROP TABLE IF EXISTS fk_watch;
CREATE TABLE "fk_watch" ("item_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, PRIMARY KEY ("item_id", "user_id"), FOREIGN KEY ("item_id") REFERENCES "fk_item" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);

-- Table  fk_webhook
DROP TABLE IF EXISTS fk_webhook;
CREATE TABLE "fk_webhook" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "name" TEXT NOT NULL, "url" TEXT NOT NULL, "secret" TEXT NOT NULL, "events" TEXT NOT NULL, "worktype_id" INTEGER, "active" INTEGER NOT NULL, "busy_until" TEXT NOT NULL, "created_at" TEXT NOT NULL, FOREIGN KEY ("worktype_id") REFERENCES "fk_worktype" ("number") ON DELETE CASCADE);
INSERT INTO fk_webhook VALUES(1,'80103006-cd91-4e1b-8c08-2d68c257a2ed','Never sent','https://receiver.invalid/','whsec_AAAA','["item.trashed"]',NULL,0,'2026-12-24T20:17:37.109Z','2026-12-24T20:17:37.109Z');
-- Triggers and indices on  fk_webhook
CREATE UNIQUE INDEX "fk_webhook_id" ON "fk_webhook" ("id");

-- Table  fk_workbin
DROP TABLE IF EXISTS fk_workbin;
CREATE TABLE "fk_workbin" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "space_id" INTEGER NOT NULL, "name" TEXT NOT NULL, "description" TEXT NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "updated_by_id" INTEGER, "former_names" TEXT, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number"), FOREIGN KEY ("updated_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_workbin VALUES(1,'fe38d5c0-5f5b-4f75-ba72-6ef262382f1e',1,'Inbox','','2026-12-24T20:17:37.144Z','2026-12-24T20:17:37.144Z',2,NULL);
-- Triggers and indices on  fk_workbin
CREATE UNIQUE INDEX "fk_workbin_id" ON "fk_workbin" ("id");

-- Table  fk_working_copy
DROP TABLE IF EXISTS fk_working_copy;
CREATE TABLE "fk_working_copy" ("schema_id" INTEGER NOT NULL, "user_id" INTEGER NOT NULL, "revision" INTEGER NOT NULL, "document" TEXT NOT NULL, "updated_at" TEXT NOT NULL, PRIMARY KEY ("schema_id", "user_id"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number") ON DELETE CASCADE, FOREIGN KEY ("user_id") REFERENCES "fk_user" ("number") ON DELETE CASCADE);
INSERT INTO fk_working_copy VALUES(3,2,2,'{"name":"Versioned","description":"Not yet published","fields":[{"aliases":[],"id":"6f4e6805-368b-48d8-9f5e-6afe4faf1a39","key":"text","title":"text","type":"text","extras":{}},{"aliases":[],"id":"8fab6121-0a5b-44f4-b639-cdec38503ec2","key":"longtext","title":"longtext","type":"longtext","extras":{}},{"aliases":[],"id":"1b3e3740-856c-41a3-9a73-f730e26549b9","key":"richtext","title":"richtext","type":"richtext","extras":{}},{"aliases":[],"id":"81caf7ad-907c-422f-b80c-b04417b928f4","key":"identifier","title":"identifier","type":"identifier","unique":true,"pattern":"^[A-Z]","extras":{}},{"aliases":[],"id":"32dfe1ee-cf73-440b-b422-f93a5c4091b9","key":"email","title":"email","type":"email","extras":{}},{"aliases":[],"id":"04e3f424-20c6-4e00-b06c-c95ea42cdf6a","key":"url","title":"url","type":"url","extras":{}},{"aliases":[],"id":"0b590fd1-8810-48d6-bdc6-2fc6cd85f350","key":"integer","title":"integer","type":"integer","extras":{}},{"aliases":[],"id":"437a002d-6f57-47a1-94d1-b6b875716534","key":"number","title":"number","type":"number","min":0,"visible_to":["admin"],"extras":{}},{"aliases":[],"id":"ec298186-d0c5-4e06-aee3-6559b24c1522","key":"checkbox","title":"checkbox","type":"checkbox","extras":{}},{"aliases":[],"id":"e1833cc0-b62a-41f4-9886-c8996a05197f","key":"enum","title":"enum","type":"enum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"16fb3502-34be-43b3-ba54-29fe5ff0d026","key":"multienum","title":"multienum","type":"multienum","options":[{"aliases":[],"key":"a","title":"A","colour":"red"},{"aliases":[],"key":"b, c","title":"B and C"}],"extras":{}},{"aliases":[],"id":"d146055a-3c4f-40c9-96cb-f173fbf90145","key":"tag","title":"tag","type":"tag","extras":{}},{"aliases":[],"id":"e22e2ba6-45ae-437f-ae59-194233fa5668","key":"date","title":"date","type":"date","when":[{"field":"enum","is":["a"],"then":{"visible":true,"required":true}}],"extras":{}},{"aliases":[],"id":"cdaee9ae-a1d1-4b04-83d4-dd962a291dee","key":"time","title":"time","type":"time","extras":{}},{"aliases":[],"id":"37f2f00a-d164-47a0-8f92-b802241ae1eb","key":"datetime","title":"datetime","type":"datetime","extras":{}},{"aliases":[],"id":"b7baf783-6502-42f6-b2af-f5a942f2182d","key":"daterange","title":"daterange","type":"daterange","extras":{}},{"aliases":[],"id":"40c6ad06-69dc-4cfe-bc8f-5aedcdc304b7","key":"object","title":"object","type":"object","extras":{}},{"aliases":[],"id":"a7a4b386-7643-4cf7-bcbf-32379f4a9177","key":"user","title":"user","type":"user","extras":{}},{"aliases":[],"id":"ec7d8380-ee69-4152-bdeb-f9933e04607a","key":"reference","title":"reference","type":"reference","extras":{}},{"aliases":[],"id":"d35e6369-6d4d-4b4a-a81e-f600aed77597","key":"attachment","title":"attachment","type":"attachment","extras":{}},{"aliases":[],"id":"b7001bc1-be55-4ebe-9b17-1ce03017170c","key":"new","title":"new","type":"text","required":true,"extras":{}}],"enabled":true,"extras":{}}','2026-12-24T20:17:37.832Z');

-- Table  fk_worktype
DROP TABLE IF EXISTS fk_worktype;
CREATE TABLE "fk_worktype" ("number" INTEGER NOT NULL PRIMARY KEY, "id" TEXT NOT NULL, "space_id" INTEGER NOT NULL, "key" TEXT NOT NULL, "name" TEXT NOT NULL, "description" TEXT NOT NULL, "schema_id" INTEGER, "version" INTEGER, "workbin_id" INTEGER NOT NULL, "extras" TEXT NOT NULL, "created_at" TEXT NOT NULL, "updated_at" TEXT NOT NULL, "updated_by_id" INTEGER, "own_items" TEXT, "hidden_builtins" TEXT, "name_formula" TEXT, FOREIGN KEY ("space_id") REFERENCES "fk_space" ("number"), FOREIGN KEY ("schema_id") REFERENCES "fk_schema" ("number"), FOREIGN KEY ("workbin_id") REFERENCES "fk_workbin" ("number"), FOREIGN KEY ("updated_by_id") REFERENCES "fk_user" ("number"));
INSERT INTO fk_worktype VALUES(1,'24573c08-4ca1-474c-9003-5bcf76274938',1,'strict','Strict','',1,NULL,1,'{}','2026-12-24T20:17:37.145Z','2026-12-24T20:17:37.145Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(2,'0eee6df5-041c-4a25-9e0f-4f707af17927',1,'live','Live','',2,NULL,1,'{}','2026-12-24T20:17:37.226Z','2026-12-24T20:17:37.235Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(3,'d94068b6-650a-400a-9094-39763b4bf3e8',1,'versioned','Versioned','',3,NULL,1,'{}','2026-12-24T20:17:37.654Z','2026-12-24T20:17:37.657Z',2,NULL,'[]',NULL);
INSERT INTO fk_worktype VALUES(4,'29872254-c850-4d8e-a573-e9fa8f6ab8ce',1,'customer','Customer','',4,NULL,1,'{}','2026-12-24T20:17:37.866Z','2026-12-24T20:17:37.884Z',2,NULL,'["due"]',NULL);
INSERT INTO fk_worktype VALUES(5,'c1fef79a-2bf1-4c29-aa8d-089969c98713',1,'visit','Visit','',5,NULL,1,'{}','2026-12-24T20:17:38.339Z','2026-12-24T20:17:38.442Z',2,'{"roles":["member"],"fields":[]}','[]',NULL);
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
