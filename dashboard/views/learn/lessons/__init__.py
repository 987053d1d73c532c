"""The lessons; `dashboard.views.learn.lesson` says what one is, and `syllabus` orders them."""
