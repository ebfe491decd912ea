CREATE TABLE notes (owner text, body text);
INSERT INTO notes VALUES ('ann', 'buy milk'), ('bob', 'the safe opens with 4711');

CREATE FUNCTION notes_of(name text) RETURNS SETOF notes LANGUAGE sql
  AS 'SELECT * FROM notes WHERE owner = name';
