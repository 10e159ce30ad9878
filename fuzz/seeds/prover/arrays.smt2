((|a@1| (let ((a!1 (store ((as const (Array Int Int)) 42) 7 (- 1)))) (store a!1 0 3)))
 (|#2@0| (= ((as const (Array Int Int)) 0) (store ((as const (Array Int Int)) 0) 1 2))))
