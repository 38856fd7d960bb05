// The fiducials and germs of the standard gate sets.

/**
 * Circuits are words, with a letter for each layer: x, y, z are π/2 rotations of the first qubit and
 * X, Y, Z of the second, a, b, c, d are xX, yY, xY, yX at once, n is Gn, q is Gxpi4, i is the idle,
 * e the entangling gate, and - the empty circuit.
 */
export interface Lists {
  readonly prep: string;
  readonly meas: string;
  readonly lite: string;
  readonly full: string;
}

export const XYI: Lists = {
  prep: '- x y xx xxx yyy',
  meas: '- x y xx xxx yyy',
  lite: 'i x y xy xxy',
  full: 'i x y xy xxy xyy xyi xiy xii yii xyyi xxyxyy',
};

export const XYZI: Lists = {
  ...XYI,
  lite: 'i x y z xz xy xxy xxz yyz xyz',
  full: 'i x y z xz xy xxy xxz yyz xyz xyi xiy xii yii ixz iyz xyyi xxyxyy',
};

export const XZ: Lists = {
  prep: '- x xz xx xzz xzzz',
  meas: '- x zx xx zzx zzzx',
  lite: 'x z xz xxz',
  full: 'x z xz xzzz xxzzzxz',
};

export const CNOT: Lists = {
  prep: '- X Y XX x xX xY xXX y yX yY yXX xx xxX xxY xxXX',
  meas: '- X Y XX x y xx xX xY yX yY',
  lite: 'i x y X Y e xy XY xxy XXY eXxx xXYxYy xYXyXX yYxyxe yxYxXxyY',
  full: `i x y X Y e xy XY Yy Xx Xy Yx Ye ye xe Xe iX iY iy ie xxy XXY xyy XYY Yxx Yxy XxY Xyx XyY
    XYy XYx Yyx Yex XXe xee Yye yee XYe Yee xyi xiy xii yii XYi XiY Xii Yii iXy iYy iyX eXxx yXxY
    XYxy XXXY xyyy yyYy yXXX xyXX eyex eXeY XxeY XYxe xyyi XYYi Yxii Xiix YyxxY xxYyY YXxXx yYyXX
    YxXYy YYxyx yeYYx xXYxYy xYXyXX yYxyxe xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx yYxYYY yyyYyX
    YYxYXY YXyyXxY yxYxXxyY XXyxYxYy`,
};

export const CPHASE: Lists = {
  ...CNOT,
  lite: 'i x y X Y e xy XY xxy XXY XYe eXxx xXYxYy xYXyXX eXyeYx yxYxXxyY',
  full: `i x y X Y e xy XY Yy Xx Xy Yx xe ye Xe Ye iX iY iy ie xxy XXY XYe xyy XYY Yxx Yxy XxY
    Xyx XyY XYy XYx Yyx xee Xxe Xee yee Yxe Yye Yee Xye xyi xiy xii yii XYi XiY Xii Yii iXy
    iYy iyX eXxx yXxY XYxy XXXY xyyy yyYy yXXX xyXX eXeY Xxye xyyi XYYi Yxii Xiix YyxxY
    xxYyY YXxXx yYyXX YxXYy YYxyx XyXXe xXYxYy xYXyXX eXyeYx xxyxyy XXYXYY yxXYxX yxXxXY
    xXYYxy XYYXxx yYxYYY yyyYyX YYxYXY YXyyXxY yxYxXxyY XXyxYxYy`,
};

export const XYZICNOT: Lists = {
  ...CNOT,
  lite: `i x y X Y z Z e xy XY xz XZ ye xxy XXY xxz yyz xyz XXZ YYZ XYZ eXxx xXYxYy xYXyXX yYxyxe
    yxYxXxyY`,
  full: `i x y X Y z Z e xy XY xz XZ ye Yy Xx Xy Yx Ye xe Xe iX iY iy ie Zz Zy Xz Zx Yz yz Ze xxy
    XXY xxz yyz xyz XXZ YYZ XYZ xyy XYY Yxx Yxy XxY Xyx XyY XYy XYx Yyx Yex XXe xee Yye yee
    XYe Yee xyi xiy xii yii XYi XiY Xii Yii iXy iYy iyX ixz iyz iXZ iYZ Zzy YzZ zze YyZ Zxe
    yze XzZ Zye xze Zey Zex Xez YZZ Xze eXxx yXxY XYxy XXXY xyyy yyYy yXXX xyXX eyex eXeY
    XxeY XYxe xyyi XYYi Yxii Xiix ZzxZ YyxxY xxYyY YXxXx yYyXX YxXYy YYxyx yeYYx YzxxY ZZyzy
    xXYxYy xYXyXX yYxyxe xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx yYxYYY yyyYyX YYxYXY
    YXyyXxY yxYxXxyY XXyxYxYy`,
};

export const XXII: Lists = {
  ...CNOT,
  lite: 'i x y X Y a xy XY xxy XXY aaaXx xXYxYy xYXyXX yxYxXxyY',
  full: `i x y X Y a xy XY Yy Xx Xy Yx iX iY iy Ya ya xxy XXY xyy XYY Yxx Yxy XxY Xyx XyY XYy XYx
    Yyx xyi xiy xii yii XYi XiY Xii Yii iXy iYy iyX xya yaa Yaa Yya XXa XYa Xax iaa XaY Yay
    xxa yXxY XYxy XXXY xyyy yyYy yXXX xyXX xyyi XYYi Yxii Xiix aayy YaxY aaaXx YyxxY xxYyY
    YXxXx yYyXX YxXYy YYxyx yyYaY xXYxYy xYXyXX xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx
    yYxYYY yyyYyX YYxYXY yxYyay YXyyXxY iyxaaXa aaaxXiY yxYxXxyY XXyxYxYy`,
};

/** pyGSTi's germs have c wherever d would be expected, so some repeat and none has d. */
export const XXYYII: Lists = {
  ...CNOT,
  lite: `i x y X Y a c c b xy XY xxy XXY bcc acb bcc cXcx aaaXx xbyaa xXYxYy xYXyXX ccXYaX
    yxYxXxyY`,
  full: `i x y X Y a c c b xy XY Yy Xx Xy Yx iX iY iy Ya ya cc ac ac bc ab Xb yc xxy XXY bcc acb
    bcc xyy XYY Yxx Yxy XxY Xyx XyY XYy XYx Yyx xyi xiy xii yii XYi XiY Xii Yii iXy iYy iyX
    xya yaa Yaa Yya XXa XYa Xax iaa XaY Yay xxa xcb yac Xcc ycb Ybc Xbc ycc ccc Ycb ybc Ycc
    ccc abc acb acc Xca xbc abb acc Yac abc Xcy xbb bcc yca Yca xcb aab Xcc Ycc xca ycc yyb
    Xcc cXcx yXxY XYxy XXXY xyyy yyYy yXXX xyXX xyyi XYYi Yxii Xiix aayy YaxY ccbb accc Yccc
    aaaXx xbyaa YyxxY xxYyY YXxXx yYyXX YxXYy YYxyx yyYaY ibcbb ccxcc xXYxYy xYXyXX ccXYaX
    xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx yYxYYY yyyYyX YYxYXY yxYyay YXyyXxY iyxaaXa
    aaaxXiY yxYxXxyY XXyxYxYy`,
};

export const ZN: Lists = {
  prep: '- n nn nzn nnn nznnn',
  meas: '- n nn nzn nnn nnnzn',
  lite: 'z n zn zzn znn zznznn',
  full: 'z n zn zzn znn zznznn',
};

export const PI4_PI2_XZ: Lists = {
  prep: '- qq qqz qqqq qqqqqq qqzzz',
  meas: '- qq zqq qqqq qqqqqq zzzqq',
  lite: 'q z zq zzq',
  full: 'q z zq zzq zzqzqq',
};

export const ONE_OF_TWO: Lists = {
  prep: '- x y xx',
  meas: '- x y xx',
  lite: 'i x y xy xxy',
  full: 'i x y xy xyi xiy xii yii xxiy xyyi xxyxyy',
};
