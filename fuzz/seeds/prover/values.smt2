((|level@0| (- 7)) ; a comment
 (on true) ("text" 12))
