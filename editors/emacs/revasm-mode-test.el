;;; revasm-mode-test.el --- Tests of revasm-mode, as installed -*- lexical-binding: t -*-

;;; Code:

(require 'ert)
(require 'ert-x)

(defconst revasm-test-root (expand-file-name "../.." (file-name-directory load-file-name)))

(defconst revasm-test-counter
  "input n: Nat = 3\ndynamic x: Nat\n\nprogram\n  if x < n then x := x + 1 end\nend\n\ntest \"counts\"\n  run\n  check x = 3\nend\n")

(defun revasm-test-read (path)
  (with-temp-buffer
    (insert-file-contents (expand-file-name path revasm-test-root))
    (buffer-string)))

(defun revasm-test-keys (keys)
  (execute-kbd-macro (kbd keys)))

(defun revasm-test-wait (what probe)
  (let ((deadline (time-add nil (string-to-number (or (getenv "PATIENCE_SECONDS") "60")))))
    (while (not (funcall probe))
      (when (time-less-p deadline nil)
        (ert-fail (list "waited in vain for" what (with-current-buffer "*Messages*" (buffer-string)))))
      (accept-process-output nil 0.02))))

(defmacro revasm-test-with-text (text &rest body)
  (declare (indent 1))
  `(with-temp-buffer
     (switch-to-buffer (current-buffer))
     (insert ,text)
     (revasm-mode)
     ,@body))

(defmacro revasm-test-with-server (text &rest body)
  (declare (indent 1))
  `(ert-with-temp-directory folder
     (let ((path (expand-file-name "a b.rasm" folder)))
       (write-region ,text nil path nil 'quiet)
       (find-file path)
       (revasm-test-keys "C-a")
       (revasm-test-wait "the server" #'eglot-current-server)
       (unwind-protect (progn ,@body)
         (eglot-shutdown (eglot-current-server))
         (set-buffer-modified-p nil)
         (kill-buffer)))))

(defun revasm-test-shows (text action)
  (ert-with-message-capture messages
    (funcall action)
    (revasm-test-wait text (lambda () (string-search text messages)))))

(defun revasm-test-face (text)
  (font-lock-ensure)
  (goto-char (point-min))
  (re-search-forward text)
  (get-text-property (match-beginning 0) 'face))

(ert-deftest revasm-colours-keywords-in-their-forms ()
  (revasm-test-with-text (revasm-test-read "editors/samples/forms.rasm")
    (dolist (word '("^use" "^type" "^domain" "^property" "^fair" "extend" "case" "of$" "when" "while"
                    "retract" "^test" "pick" "exec" "step" "until" "all$" "check" "∀" "^program"))
      (should (equal (list word (revasm-test-face word)) (list word 'font-lock-keyword-face))))))

(ert-deftest revasm-leaves-names-plain ()
  (revasm-test-with-text (revasm-test-read "editors/samples/names.rasm")
    (dolist (word '("while <" "while \\+" "type = 0" "extend(while" "case(1) :=" "of\n    of" "of :="
                    "exec$" "retract$" "when :=" "fair end"))
      (should (equal (list word (revasm-test-face word)) (list word nil))))))

(ert-deftest revasm-colours-literals-and-comments ()
  (revasm-test-with-text "/// doc\ndynamic endκ: Nat = 1e-6 // if\nstatic s = \"a // b\" /* do\nseq */ + nil\n"
    (pcase-dolist (`(,text ,face) '(("doc" font-lock-doc-face) ("endκ" font-lock-variable-name-face)
                                    ("Nat" font-lock-type-face) ("-6" font-lock-number-face)
                                    ("if" font-lock-comment-face) ("// b" font-lock-string-face)
                                    ("seq" font-lock-comment-face) ("nil" font-lock-constant-face)))
      (should (equal (list text (revasm-test-face text)) (list text face))))))

(ert-deftest revasm-indents-each-example-from-flush-left ()
  (let ((paths (directory-files (expand-file-name "examples" revasm-test-root) t "\\.rasm\\'")))
    (should paths)
    (dolist (path `("editors/samples/forms.rasm" "editors/samples/names.rasm" ,@paths))
      (let ((text (revasm-test-read path)) (inhibit-message t))
        (revasm-test-with-text (replace-regexp-in-string "^ +" "" text)
          (indent-region (point-min) (point-max))
          (should (equal (buffer-string) text)))))))

(ert-deftest revasm-indents-while-typing ()
  (let ((text "program\n  if x = \"do\" then // do\n    ending := 1\n  else\n    case x of\n      when 1 then\n        whenever := 2\n      else\n        skip\n    end\n  end\nend"))
    (revasm-test-with-text ""
      (execute-kbd-macro (replace-regexp-in-string "\n *" "\r" text))
      (should (equal (buffer-string) text)))))

(ert-deftest revasm-runs-and-tests-the-unsaved-text ()
  (revasm-test-with-server revasm-test-counter
    (revasm-test-shows "x = 3" (lambda () (revasm-test-keys "C-c C-c")))
    (revasm-test-shows "x = 5" (lambda () (revasm-test-keys "C-u C-c C-c n SPC = SPC 5 RET")))
    (revasm-test-shows "passed" (lambda () (revasm-test-keys "C-c C-t")))
    (search-forward "x + 1")
    (revasm-test-shows "x = 10" (lambda () (revasm-test-keys "0 C-c C-c")))))

(ert-deftest revasm-reversifies-verifies-and-strips ()
  (revasm-test-with-server revasm-test-counter
    (revasm-test-keys "C-c C-r")
    (revasm-test-wait "an inverse" (lambda () (string-search "\ninverse\n" (buffer-string))))
    (revasm-test-shows "3 steps" (lambda () (revasm-test-keys "C-c C-v")))
    (revasm-test-keys "C-c C-s")
    (revasm-test-wait "the first text" (lambda () (equal (buffer-string) revasm-test-counter)))))

(ert-deftest revasm-runs-through-a-code-action ()
  (revasm-test-with-server revasm-test-counter
    (search-forward "program")
    (revasm-test-shows "x = 3" (lambda () (revasm-test-keys "M-x eglot-code-actions RET Run RET")))))

(ert-deftest revasm-shows-errors ()
  (revasm-test-with-server "program\n  nowhere := 1\nend\n"
    (flymake-start)
    (revasm-test-wait "an error" #'flymake-diagnostics)
    (should (string-search "`nowhere`" (flymake-diagnostic-text (car (flymake-diagnostics)))))))

(ert-deftest revasm-says-when-the-program-is-missing ()
  (ert-with-temp-file path
    :suffix ".rasm"
    (require 'revasm-mode)
    (cl-progv '(revasm-program) '("no-such-revasm")
      (revasm-test-shows "no-such-revasm" (lambda () (kill-buffer (find-file path)))))))

;;; revasm-mode-test.el ends here
