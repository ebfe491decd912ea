create table note (
  id integer primary key autoincrement,
  owner text not null,
  title text not null,
  priority integer not null
);

create table attachment (
  id integer primary key autoincrement,
  note_id integer not null references note on delete cascade,
  owner text not null,
  name text not null,
  content blob not null
);

create table login_audit (
  id integer primary key autoincrement,
  username text not null,
  event text not null
);
