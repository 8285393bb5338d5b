origin: published
source: >-
  Singh, Patel, Ojha and Arora (2020), table 4, values as printed. The paper does not name its
  cylinders; they are numbered here in its order.
