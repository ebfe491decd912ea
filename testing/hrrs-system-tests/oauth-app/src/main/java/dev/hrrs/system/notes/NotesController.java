package dev.hrrs.system.notes;

import java.io.IOException;
import java.security.Principal;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.server.ResponseStatusException;

/** Anyone may change any note, so a request with a wrong id succeeds and damages another row. */
@RestController
@RequestMapping("/api")
final class NotesController {
  record Note(long id, String owner, String title, int priority) {}

  record Draft(String title, int priority) {}

  record Attachment(long id, long noteId, String name, int keptDays) {}

  private final JdbcClient database;
  private final int keptDays;

  NotesController(JdbcClient database, @Value("${notes.kept-days:30}") int keptDays) {
    this.keptDays = keptDays;
    this.database = database;
  }

  @GetMapping("/notes")
  List<Note> list() {
    return database.sql("select * from note order by id").query(Note.class).list();
  }

  @PostMapping("/notes")
  @ResponseStatus(HttpStatus.CREATED)
  Note create(@RequestBody Draft draft, Principal user) {
    return database
        .sql("insert into note (owner, title, priority) values (?, ?, ?) returning *")
        .params(user.getName(), draft.title(), draft.priority())
        .query(Note.class)
        .single();
  }

  @PutMapping("/notes/{id}")
  Note edit(@PathVariable long id, @RequestBody Draft draft) {
    return database
        .sql("update note set title = ?, priority = ? where id = ? returning *")
        .params(draft.title(), draft.priority(), id)
        .query(Note.class)
        .optional()
        .orElseThrow(NotesController::noSuchNote);
  }

  @DeleteMapping("/notes/{id}")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void delete(@PathVariable long id) {
    if (database.sql("delete from note where id = ?").param(id).update() == 0) {
      throw noSuchNote();
    }
  }

  @PostMapping("/attachments")
  @ResponseStatus(HttpStatus.CREATED)
  Attachment attach(@RequestParam long noteId, @RequestParam MultipartFile file, Principal user)
      throws IOException {
    return database
        .sql(
            """
            insert into attachment (note_id, owner, name, content)
            select id, ?, ?, ? from note where id = ? returning id, note_id, name, ? as kept_days
            """)
        .param(user.getName())
        .param(file.getOriginalFilename())
        .param(file.getBytes())
        .param(noteId)
        .param(keptDays)
        .query(Attachment.class)
        .optional()
        .orElseThrow(NotesController::noSuchNote);
  }

  private static ResponseStatusException noSuchNote() {
    return new ResponseStatusException(HttpStatus.NOT_FOUND, "no such note");
  }
}
