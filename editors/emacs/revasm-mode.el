;;; revasm-mode.el --- Major mode for abstract state machines -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "29.1"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Colours and indents .rasm files, and starts `revasm lsp' through Eglot.
;; C-c C-c runs the machine, C-c C-t its tests, C-c C-v verifies its inverse,
;; C-c C-r reversifies it and C-c C-s removes the bookkeeping.

;;; Code:

(require 'eglot)

(defgroup revasm nil
  "Abstract state machines."
  :group 'languages)

(defcustom revasm-program "revasm"
  "The revasm program: a path, or a name in the variable `exec-path'."
  :type 'string)

(defcustom revasm-start-eglot t
  "Whether to start the language server for each .rasm file."
  :type 'boolean)

(defcustom revasm-indent-offset 2
  "The columns for each level of indentation."
  :type 'natnum
  :safe #'natnump)

;;;; Colours

(defconst revasm--word-operators
  '("and" "or" "implies" "in" "notin" "div" "mod" "union" "intersect"))

(defconst revasm--declaring-words
  '("machine" "input" "static" "derived" "dynamic" "external" "enum" "invariant"
    "rule" "program" "inverse")
  "The reserved words that stand only at the top level.")

(defconst revasm--words-after-term
  `(,@revasm--word-operators "then" "elseif" "else" "do" "with" "holds" "for" "end"))

(defconst revasm--keywords
  `(,@revasm--declaring-words ,@revasm--words-after-term
    "ancillary" "init" "if" "not" "skip" "assert" "let" "forall" "choose" "exists" "seq" "par"))

(defun revasm--before-term-p ()
  "Whether a term starts after point, on the same line."
  (save-match-data
    (and (looking-at (rx (+ blank) (group (or word (any "_\"({[¬∀∃⊤⊥∅") (seq (any "-−") graph)))))
         (save-excursion
           (goto-char (match-beginning 1))
           (not (member (thing-at-point 'symbol) (cons "of" revasm--words-after-term)))))))

(defun revasm--case-of-p (start)
  "Whether the `of' at START belongs to a `case', and is not a name."
  (save-excursion
    (save-match-data
      (goto-char start)
      (skip-chars-backward " \t")
      (and (or (memq (char-before) '(?\) ?\] ?\} ?\"))
               (let ((word (buffer-substring (point) (progn (skip-syntax-backward "w_") (point)))))
                 (or (equal word "end")
                     (not (member word `("" "case" ,@revasm--keywords))))))
           (re-search-backward (rx symbol-start "case" symbol-end) (pos-bol) t)))))

(defconst revasm--font-lock-keywords
  `((,(regexp-opt revasm--keywords 'symbols) . 'font-lock-keyword-face)
    (,(rx (any "∀∃")) . 'font-lock-keyword-face)
    (,(regexp-opt '("true" "false" "nil" "undef") 'symbols) . 'font-lock-constant-face)
    (,(rx (any "⊤⊥∅")) . 'font-lock-constant-face)
    (,(regexp-opt '("Bool" "Nat" "Int" "Real" "String" "List" "Set") 'symbols) . 'font-lock-type-face)
    (,(rx symbol-start digit (* (any digit "_")) (? "." digit (* (any digit "_")))
          (? (any "eE") (? (any "-+")) (+ digit)))
     . 'font-lock-number-face)
    (,(rx symbol-start "rule" (+ blank) (group (+ (or word "_")))) 1 'font-lock-function-name-face)
    (,(rx bol (or "enum" "domain" "type") (+ blank) (group (+ (or word "_")))) 1 'font-lock-type-face)
    (,(rx bol (or "input" "static" "derived" "dynamic" "ancillary" "external") (+ blank)
          (group (+ (or word "_"))))
     1 'font-lock-variable-name-face)
    ;; The other words are not reserved: `while x < 3' starts a loop, and `while < 3' does not.
    (,(rx (or (seq bol (or "type" "domain" "use" "property" "fair" "test"))
              (seq symbol-start (or "while" "extend" "retract" "case" "when" "set" "pick" "check"
                                    "step" "until" "back" "exec")))
          symbol-end)
     0 (and (revasm--before-term-p) 'font-lock-keyword-face))
    (,(rx bol (+ blank) (group (or "run" "step" "back" "back all" "exec")) (* blank) (or eol "//"))
     1 (and (revasm--in-test-p) 'font-lock-keyword-face) t)
    (,(rx symbol-start "of" symbol-end)
     0 (and (revasm--case-of-p (match-beginning 0)) 'font-lock-keyword-face))))

(defvar revasm-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (sign (string-to-list "+-^=<>|!&%$'≔∥‖≠≤≥∧∨¬⇒∈∉∪∩−×∀∃⊤⊥∅"))
      (modify-syntax-entry sign "." table))
    (modify-syntax-entry ?/ ". 124" table)
    (modify-syntax-entry ?* ". 23b" table)
    (modify-syntax-entry ?\n ">" table)
    table))

(defun revasm--syntactic-face (state)
  "The face of the string or comment that the parser's STATE is in."
  (cond ((nth 3 state) 'font-lock-string-face)
        ((save-excursion (goto-char (nth 8 state)) (looking-at-p "///[^/]")) 'font-lock-doc-face)
        (t 'font-lock-comment-face)))

;;;; Indentation

(defconst revasm--declaration-start
  (rx-to-string `(seq bol (* blank)
                      (or (seq (or ,@revasm--declaring-words) symbol-end)
                          (seq "test" (* blank) "\"")))))

(defun revasm--in-code-p (position)
  "Whether POSITION is outside strings and comments."
  (not (nth 8 (save-excursion (save-match-data (syntax-ppss position))))))

(defun revasm--back-to-declaration ()
  "Move back to the nearest line above which no block can be open."
  (while (and (re-search-backward revasm--declaration-start nil 'move)
              (not (revasm--in-code-p (point))))))

(defun revasm--in-test-p ()
  "Whether the latest declaration before point is a test."
  (save-excursion
    (save-match-data
      (revasm--back-to-declaration)
      (looking-at-p (rx (* blank) "test")))))

(defun revasm--open-block ()
  "The innermost block that is open at point, as (TOKEN . POSITION), or nil."
  (save-excursion
    (let ((limit (point)) open)
      (revasm--back-to-declaration)
      (while (re-search-forward (rx (or (+ (or word "_")) (any "()[]{}"))) limit t)
        (let ((token (match-string-no-properties 0)) (start (match-beginning 0)))
          (cond ((not (revasm--in-code-p start)))
                ((member token '("end" ")" "]" "}")) (pop open))
                ((pcase token
                   ((or "if" "do" "seq" "par" "rule" "program" "inverse" "(" "[" "{") t)
                   ("of" (revasm--case-of-p start))
                   ("test" (looking-at-p (rx (* blank) "\"")))
                   ("init" (null open))
                   ("exec" (equal (caar open) "test")))
                 (push (cons token start) open)))))
      (car open))))

(defun revasm--continued-line ()
  "If this line goes on with a term, a position in the line that it goes on from."
  (let ((unfinished (rx (or (any "=≔:∧∨⇒")
                            (seq symbol-start (or "and" "or" "implies" "with" "holds") symbol-end)))))
    (save-excursion
      (back-to-indentation)
      (let ((leading (looking-at-p unfinished)))
        (forward-comment (- (point)))
        (and (or leading (looking-back unfinished (pos-bol))) (point))))))

(defun revasm--indentation ()
  "The column for the line whose text starts at point."
  (pcase-let ((`(,token . ,start) (revasm--open-block))
              (continued (if (revasm--continued-line) 1 0))
              (closes (looking-at-p (rx (or (any ")]}") (seq "end" symbol-end))))))
    (cond
     ((save-excursion (beginning-of-line) (looking-at-p revasm--declaration-start)) 0)
     ((not token) (* revasm-indent-offset continued))
     (t
      (+ (save-excursion
           (goto-char start)
           ;; The `do' of a long `forall' stands on a later line than the rule's start.
           (while (and (equal token "do") (revasm--continued-line))
             (goto-char (revasm--continued-line)))
           (current-indentation))
         (* revasm-indent-offset
            (cond (closes 0)
                  ((equal token "of")
                   (if (looking-at-p (rx (or (seq "else" symbol-end)
                                             (seq "when" symbol-end (* (not (any ":≔\n")))
                                                  (or eol (seq symbol-start "then" symbol-end))))))
                       1
                     (+ 2 continued)))
                  ((looking-at-p (rx (or "else" "elseif" "then") symbol-end)) 0)
                  (t (+ 1 continued)))))))))

(defun revasm-indent-line ()
  "Indent the line one level past the innermost block that is still open."
  (let ((column (save-excursion
                  (back-to-indentation)
                  (and (revasm--in-code-p (point)) (revasm--indentation)))))
    (cond ((not column) 'noindent)
          ((<= (current-column) (current-indentation)) (indent-line-to column))
          (t (save-excursion (indent-line-to column))))))

(defun revasm--reindents-p (_character)
  "Whether the line has just become, or ceased to be, a word that moves left."
  (looking-back (rx bol (* blank) (or "end" "else" "elseif" "when") (? nonl)) (pos-bol)))

;;;; Commands

(defun revasm--execute (command &rest fields)
  "Send COMMAND for this buffer with FIELDS.  The server shows the result."
  (let ((server (or (eglot-current-server)
                    (user-error "The language server is not running; start it with M-x eglot"))))
    ;; Eglot holds changes back until Emacs is idle.
    (eglot--signal-textDocument/didChange)
    (jsonrpc-async-request
     server :workspace/executeCommand
     (list :command command
           :arguments (vector `(,@(eglot--TextDocumentIdentifier) :show t ,@fields)))
     :timeout nil)))

(defun revasm-run (&optional settings)
  "Run the machine, and show its last state.
With a prefix argument, ask for SETTINGS: terms for inputs and externals, as in
\"n = 9; key(1) = true\"."
  (interactive (list (and current-prefix-arg (read-string "Set (n = 9; m = 2): "))) revasm-mode)
  (let ((set (make-hash-table :test #'equal)))
    (dolist (setting (split-string (or settings "") ";" t " +"))
      (unless (string-match (rx bos (group (+? nonl)) (* blank) "=" (group (+ nonl))) setting)
        (user-error "Expected NAME = TERM, and found `%s'" setting))
      (puthash (match-string 1 setting) (match-string 2 setting) set))
    (revasm--execute "revasm.run" :set set)))

(defun revasm-test ()
  "Run the file's tests."
  (interactive nil revasm-mode)
  (revasm--execute "revasm.test"))

(defun revasm-verify ()
  "Check the file's `inverse' after every step of a run."
  (interactive nil revasm-mode)
  (revasm--execute "revasm.verify"))

(defun revasm-explore ()
  "Check the invariants and properties in every state that can be reached."
  (interactive nil revasm-mode)
  (revasm--execute "revasm.explore"))

(defun revasm-reversify (&optional theorem)
  "Add bookkeeping and an `inverse'.
With the prefix argument THEOREM, add them in theorem form."
  (interactive "P" revasm-mode)
  (revasm--execute "revasm.reversify" :action (if theorem "theorem" "lean")))

(defun revasm-strip ()
  "Remove the bookkeeping."
  (interactive nil revasm-mode)
  (revasm--execute "revasm.reversify" :action "strip"))

;;;; The mode

(defvar-keymap revasm-mode-map
  "C-c C-c" #'revasm-run
  "C-c C-t" #'revasm-test
  "C-c C-v" #'revasm-verify
  "C-c C-r" #'revasm-reversify
  "C-c C-s" #'revasm-strip)

(defun revasm--start-eglot ()
  "Start the language server, or say why it cannot start."
  (cond ((not (and revasm-start-eglot buffer-file-name)))
        ((executable-find revasm-program t) (eglot-ensure))
        (t (message "Cannot find `%s'; put it on PATH, or set `revasm-program'" revasm-program))))

;;;###autoload
(define-derived-mode revasm-mode prog-mode "revasm"
  "Major mode for abstract state machines in revasm's language."
  :after-hook (revasm--start-eglot)
  (setq-local comment-start "// "
              comment-start-skip (rx "/" (or (+ "/") (+ "*")) (* blank))
              font-lock-defaults '(revasm--font-lock-keywords
                                   nil nil nil nil
                                   (font-lock-syntactic-face-function . revasm--syntactic-face))
              indent-line-function #'revasm-indent-line
              indent-tabs-mode nil
              electric-indent-chars (append ")]}" electric-indent-chars))
  (add-hook 'electric-indent-functions #'revasm--reindents-p nil t))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.rasm\\'" . revasm-mode))

(add-to-list 'eglot-server-programs
             `(revasm-mode . ,(lambda (&rest _) (list revasm-program "lsp"))))

(provide 'revasm-mode)
;;; revasm-mode.el ends here
