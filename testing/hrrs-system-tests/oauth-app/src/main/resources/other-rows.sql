-- Other people's rows, with every id that a recording of an empty instance holds.
insert into note (id, owner, title, priority) values
  (1, 'carol', 'Renew the certificate', 2),
  (2, 'dave', 'Water the plants', 1),
  (3, 'carol', 'Call the auditor', 3),
  (4, 'dave', 'Order paper', 2),
  (5, 'carol', 'Book the room', 1);

insert into attachment (id, note_id, owner, name, content) values
  (1, 3, 'carol', 'questions.txt', cast('Which year?' as blob)),
  (2, 4, 'dave', 'sizes.txt', cast('A4 and A3' as blob));
