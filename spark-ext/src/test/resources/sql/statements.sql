-- What a script may hold beside queries, and what it may not. Definitions are in PlainFilesTest.

-- @table t public=id
SELECT id, id * 3 AS x FROM range(20);

-- No statement hides inside another.
-- @refused does not run statements
EXPLAIN EXECUTE IMMEDIATE 'INSERT OVERWRITE DIRECTORY "o" USING csv SELECT 1';

-- @refused does not run statements
EXPLAIN INSERT OVERWRITE DIRECTORY 'o' USING csv SELECT 1;

-- @refused does not run statements
EXPLAIN SET spark.sql.shuffle.partitions = 1;

-- @refused does not run statements
WITH w AS (SELECT 1) INSERT INTO t SELECT 1, 2 FROM w;

-- @refused does not run statements
CREATE VIEW lasting AS SELECT 1;

-- @refused does not run statements
ADD JAR 'some.jar';

-- @refused does not run statements
CACHE TABLE t;

-- @refused does not run statements
DECLARE VARIABLE v INT DEFAULT 1;

-- @refused does not run statements
RESET spark.twofold.profile;

-- No class is loaded, and no method is called.
-- @refused does not run statements
CREATE TEMPORARY FUNCTION f AS 'some.Class' USING JAR 'some.jar';

-- @refused A party does not
CREATE TEMPORARY FUNCTION IDENTIFIER('f' || '1') AS 'some.Class' USING JAR 'some.jar';

-- @refused does not run the function reflect
SELECT * FROM VALUES (reflect('java.lang.Math', 'abs', -1));

-- @refused does not run the function java_method
EXPLAIN WITH w AS (SELECT (SELECT JAVA_METHOD('java.lang.Math', 'abs', -1)) AS v) SELECT v FROM w;

-- @refused does not run the function try_reflect
DESCRIBE QUERY SELECT system.builtin.try_reflect('java.lang.Math', 'abs', -1);

-- @refused does not run the function reflect
CREATE TEMPORARY VIEW v AS SELECT * FROM range(int(reflect('java.lang.Math', 'abs', -1)));

-- @refused does not run the function reflect
CREATE TEMPORARY FUNCTION g(x INT) RETURNS STRING RETURN reflect('java.lang.Math', 'abs', x);

-- @refused does not run the function reflect
CREATE TEMPORARY FUNCTION g() RETURNS TABLE RETURN SELECT reflect('java.lang.Math', 'abs', -1) AS v;

-- @refused must be a constant
CREATE TEMPORARY FUNCTION g(x STRING DEFAULT reflect('java.lang.Math', 'abs', -1)) RETURNS STRING RETURN x;

-- @refused CREATE TEMPORARY FUNCTION
CREATE FUNCTION g(x INT) RETURNS INT RETURN x;

-- @refused IDENTIFIER
SELECT IDENTIFIER('ref' || 'lect')('java.lang.Math', 'abs', -1);

-- @refused IDENTIFIER
SELECT * FROM IDENTIFIER('csv.' || '`some.csv`');

-- @refused does not run the function from_xml
SELECT from_xml('<a/>', 'a INT', map('rowValidationXSDPath', 'some.xsd'));

-- @refused must be written out in SQL
SELECT from_json('{}', '{"type":"udt","class":"some.Class","pyClass":"x","sqlType":"string"}');

-- @refused must be written out in SQL
SELECT from_csv('1', concat('{', '}'));

-- @refused cannot replace schema_of_json
CREATE OR REPLACE TEMPORARY FUNCTION schema_of_json(x STRING) RETURNS STRING RETURN '{}';

SELECT from_json('{"a":1}', 'a INT').a, /* ${HOME} */ from_json('[2]', schema_of_json('[1]'))[0];

-- @refused outside the folders
SELECT * FROM text.`/pro?/self/environ`;

-- @refused does not run the function sql_keywords
SELECT * FROM sql_keywords();

-- Settings, variables, data sources and options come from lists.
-- @refused cannot SET spark.sql.sources.default
SET spark.sql.sources.default = jdbc;

-- @refused cannot SET fs.file.impl
SET fs.file.impl = some.Class;

-- @refused cannot SET spark.sql.files.ignoreCorruptFiles
SET spark.sql.files.ignoreCorruptFiles = true;

-- @refused cannot list
SET;

-- @refused has not SET the variable
SELECT * FROM parquet.`${spark.twofold.data}/t/public`;

-- @refused has not SET the variable
SELECT '${env:HOME}';

-- @refused does not read the data source jdbc
CREATE TEMPORARY VIEW v USING jdbc OPTIONS (url 'jdbc:none');

-- @refused does not read the data source binaryfile
SELECT * FROM binaryFile.`some.key`;

-- @refused cannot have the option fs.file.impl
CREATE TEMPORARY VIEW v USING csv OPTIONS (path 'some.csv', `fs.file.impl` 'some.Class');

-- @refused cannot have the option paths
CREATE TEMPORARY VIEW v USING csv OPTIONS (paths '["some.csv"]');

-- @refused does not read plain files from
SELECT * FROM text.`har:///some.har`;

-- Nothing makes rows without end.
-- @refused --max-rows
SELECT count(*) FROM range(1000000000000);

-- @refused --max-rows
SELECT sum(x) FROM t WHERE id < (SELECT count(*) FROM range(100000) a, range(100000) b WHERE a.id <> b.id);
