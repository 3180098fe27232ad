<!DOCTYPE style-sheet PUBLIC "-//James Clark//DTD DSSSL Style Sheet//EN">
; log.fot is the output of: openjade -t fot -d log.dsl log.sgml
(element log
  (make simple-page-sequence
    page-width: 340pt page-height: 196pt
    top-margin: 20pt bottom-margin: 20pt left-margin: 20pt right-margin: 20pt
    font-family-name: "Courier" font-size: 10pt line-spacing: 12pt
    input-whitespace-treatment: 'collapse widow-count: 2 orphan-count: 2))
(element title (make paragraph font-weight: 'bold space-before: 12pt keep-with-next?: #t))
(element chapter (make paragraph font-weight: 'bold break-before: 'page keep-with-next?: #t))
(element para (make paragraph space-before: 6pt))
(element note (make paragraph space-before: 6pt start-indent: 24pt keep: #t))
