from django.contrib import admin

from library.models import Author, Book

admin.site.register(Author)
admin.site.register(Book, list_display=["title", "author", "copies"])
