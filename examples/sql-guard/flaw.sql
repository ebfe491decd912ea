-- This version pastes the name into its query, so a name can widen that query.
CREATE OR REPLACE FUNCTION notes_of(name text) RETURNS SETOF notes LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE 'SELECT * FROM notes WHERE owner = ''' || name || '''';
END $$;
