;;; Does what a user would, and writes what Emacs shows to seen.json.  -*- lexical-binding: t -*-

(require 'json)
(require 'flymake)
(require 'xref)

(defvar seen nil)
(defvar result (expand-file-name "seen.json"))

(defun wait-for (what look)
  "In batch mode there is no command loop, so this runs the hooks and timers that it would."
  (let ((deadline (+ (float-time) 60)) found)
    (while (not (setq found (funcall look)))
      (when (> (float-time) deadline) (error "never saw: %s" what))
      (run-hooks 'post-command-hook)
      (mapc #'timer-event-handler (copy-sequence timer-idle-list))
      (accept-process-output nil 0.05))
    (push (cons what found) seen)))

(defun first-diagnostic ()
  (when-let ((first (car (flymake-diagnostics))))
    `((line . ,(line-number-at-pos (flymake-diagnostic-beg first)))
      (message . ,(flymake-diagnostic-text first)))))

(defun visit (name)
  (find-file name)
  (run-hooks 'post-command-hook)
  (wait-for 'connected (lambda () (bound-and-true-p eglot--managed-mode)))
  (flymake-start))

(condition-case problem
    (let (hover)
      (visit "main.pq")
      (wait-for 'diagnostic #'first-diagnostic)
      (search-forward "gatecount: 1")
      (delete-char -1)
      (insert "2")
      (wait-for 'mended (lambda () (not (flymake-diagnostics))))
      (goto-char (- (point-max) 2))
      (run-hook-with-args 'eldoc-documentation-functions
                          (lambda (text &rest _) (when text (setq hover text))))
      (wait-for 'hover (lambda () hover))
      (search-backward "twice")
      (call-interactively (key-binding (kbd "M-.")))
      (push `(definition (file . ,(buffer-name)) (text . ,(thing-at-point 'line t))) seen)
      (visit "pairs.py")
      (wait-for 'python #'first-diagnostic))
  (error (push (cons 'problem (error-message-string problem)) seen)))

(with-temp-file result (insert (json-encode seen)))
(when (fboundp 'eglot-shutdown-all) (eglot-shutdown-all))
