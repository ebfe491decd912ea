from django.conf import settings
from django.conf.locale.en import formats
from django.contrib import admin
from django.contrib.auth.models import User
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.files.base import ContentFile
from django.core.management import BaseCommand, call_command
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application
from django.shortcuts import redirect

from library.models import Author, Book


class Command(BaseCommand):
    help = "Makes a new database in the working directory, and serves it as runserver does."

    def add_arguments(self, parser):
        parser.add_argument("accounts", nargs="+", metavar="USERNAME:PASSWORD")
        parser.add_argument("--port", type=int, default=0)
        parser.add_argument("--other-rows", action="store_true")
        parser.add_argument("--next-build", action="store_true")

    def handle(self, accounts, port, other_rows, next_build, **options):
        if next_build:
            make_small_changes()
        call_command("migrate", run_syncdb=True, verbosity=0)
        if other_rows:
            add_other_rows()
        for account in accounts:
            username, password = account.split(":", 1)
            User.objects.create_superuser(username, password=password)

        server = ThreadedWSGIServer(("127.0.0.1", port), WSGIRequestHandler)
        server.set_app(StaticFilesHandler(get_wsgi_application()))
        print(f"serving on port {server.server_port}.", flush=True)
        server.serve_forever()


def add_other_rows():
    """Other people's rows, with every id that a recording of an empty instance holds."""
    for username in ["carol", "dave"]:
        User.objects.create_user(username, is_staff=True)
    austen, achebe, woolf = (
        Author.objects.create(name=name)
        for name in ["Jane Austen", "Chinua Achebe", "Virginia Woolf"]
    )
    for title, author, copies in [
        ("Emma", austen, 2),
        ("Arrow of God", achebe, 1),
        ("Orlando", woolf, 3),
        ("Persuasion", austen, 1),
        ("The Waves", woolf, 2),
    ]:
        cover = ContentFile(f"The cover of {title}", name=f"{title}.txt")
        Book.objects.create(title=title, author=author, copies=copies, cover=cover)


def make_small_changes():
    """A label, a setting that a script shows, and a redirect."""
    Book._meta.get_field("cover").verbose_name = "jacket"
    # Which of the two counts depends on the version of Django.
    settings.FIRST_DAY_OF_WEEK = formats.FIRST_DAY_OF_WEEK = 1
    books = admin.site._registry[Book]
    respond = books.response_delete

    def respond_at_the_index(*arguments):
        respond(*arguments)
        return redirect("admin:index")

    books.response_delete = respond_at_the_index
